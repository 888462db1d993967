#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// Units for the unknowns that have no slope to give them one. Where a row of C = [A B] adds 1·u to 5000·v,
/// v is likely to be 5000 times smaller than u. With the other unknowns' units fixed and a factor r_i for
/// each row, the units a_j minimise
///
///     Σ (log |r_i C_ij a_j|)²     (Curtis and Reid)
///
/// `entries(visit)` calls visit(i, j, C_ij) for each entry.
template <Real Scalar>
class FlatUnits {
 public:
  FlatUnits(Index rows, Index columns) : rows_(rows), columns_(columns), least_(filled<Scalar>(rows, 0)) {}

  template <class Entries>
  void survey(const Entries& entries) {
    // An entry that is mere rounding beside its row's largest would pull the logarithms far off.
    entries([&](Index i, Index /*j*/, Scalar c) {
      least_(i) = std::max(least_(i), epsilon<Scalar> * std::abs(c));
    });
    entries([&](Index i, Index j, Scalar c) {
      if (!(std::abs(c) > least_(i))) return;
      const Scalar log = std::log(std::abs(c));
      rows_.add(i, log);
      columns_.add(j, log);
    });
  }

  /// Replaces the `units` that are `flat`, from where they stand.
  template <class Entries>
  void fit(const Entries& entries, const std::vector<char>& flat, Vector<Scalar>& units) {
    Vector<Scalar>& logs = columns_.values;
    for (Index j = 0; j < units.size(); ++j) logs(j) = std::log(units(j));
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      rows_.sums = rows_.entry_logs;
      entries([&](Index i, Index j, Scalar c) { rows_.sums(i) += std::abs(c) > least_(i) ? logs(j) : 0; });
      for (Index i = 0; i < least_.size(); ++i) rows_.values(i) = rows_.best(i);
      columns_.sums = columns_.entry_logs;
      entries([&](Index i, Index j, Scalar c) {
        columns_.sums(j) += std::abs(c) > least_(i) ? rows_.values(i) : 0;
      });
      if (move_columns(flat) < settled_move) break;
    }
    for (Index j = 0; j < units.size(); ++j) {
      if (moves(flat, j)) units(j) = std::exp(logs(j));
    }
  }

 private:
  /// Units serve as well if they are a few per cent off, so the fit ends early.
  static constexpr int most_sweeps = 20;
  static constexpr Scalar settled_move = Scalar(0.05);

  /// The rows or the columns.
  struct Lines {
    explicit Lines(Index size)
        : counts(filled<Scalar>(size, 0)), entry_logs(counts), sums(counts), values(counts) {}

    void add(Index k, Scalar log) {
      ++counts(k);
      entry_logs(k) += log;
    }

    Scalar best(Index k) const { return -sums(k) / std::max(counts(k), Scalar(1)); }

    Vector<Scalar> counts, entry_logs, sums, values;
  };

  bool moves(const std::vector<char>& flat, Index j) const {
    return flat[static_cast<std::size_t>(j)] != 0 && columns_.counts(j) > 0;
  }

  /// Sweeps alone would be slow to find the common level that a few fixed units imply, so all shift toward
  /// it as well. Returns the largest move.
  Scalar move_columns(const std::vector<char>& flat) {
    Scalar misfit = 0, fixed_entries = 0, largest = 0;
    for (Index j = 0; j < columns_.counts.size(); ++j) {
      if (moves(flat, j)) continue;
      misfit += columns_.sums(j) + columns_.counts(j) * columns_.values(j);
      fixed_entries += columns_.counts(j);
    }
    const Scalar shift = misfit / std::max(fixed_entries, Scalar(1));
    for (Index j = 0; j < columns_.counts.size(); ++j) {
      if (!moves(flat, j)) continue;
      largest = std::max(largest, std::abs(columns_.best(j) + shift - columns_.values(j)));
      columns_.values(j) = columns_.best(j) + shift;
    }
    return largest;
  }

  Lines rows_, columns_;
  Vector<Scalar> least_;
};

}  // namespace splitvi::detail

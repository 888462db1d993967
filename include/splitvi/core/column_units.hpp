#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/apply.hpp"

namespace splitvi::detail {

/// The unit d_j of each unknown that the entries of C = [A B] imply: where a row adds 1·u to 5000·v, v is
/// likely to be 5000 times smaller than u. With a factor r_i for each row, which makes d free of the rows'
/// units, it roughly minimises
///
///     Σ (log |r_i C_ij d_j|)²     (Curtis and Reid)
template <Real Scalar>
class ColumnUnits {
 public:
  template <LinearMap<Scalar> A, LinearMap<Scalar> B>
  ColumnUnits(const A& x_map, const B& y_map) : row_norms_(Vector<Scalar>::Ones(x_map.rows())) {
    if constexpr (HasEntries<A, Scalar> && HasEntries<B, Scalar>) {
      const auto entries = [&](const auto& visit) {
        for_each_entry<Scalar>(x_map, visit);
        for_each_entry<Scalar>(y_map, [&](Index i, Index j, Scalar c) { visit(i, x_map.cols() + j, c); });
      };
      fit(entries, x_map.cols() + y_map.cols());
    }
  }

  /// max |w_j|/d_j. It is infinite where the units say nothing: without entries, or if they are all alike.
  Scalar length(const Vector<Scalar>& x, const Vector<Scalar>& y) const {
    if (inverses_.size() == 0) return infinity<Scalar>;
    Scalar length = 0;
    for (Index j = 0; j < x.size(); ++j) length = std::max(length, std::abs(x(j)) * inverses_(j));
    for (Index j = 0; j < y.size(); ++j) length = std::max(length, std::abs(y(j)) * inverses_(x.size() + j));
    return length;
  }

  /// The size that b implies for each unknown of (x, y), or nothing where the units or b say nothing.
  Vector<Scalar> sizes(const Vector<Scalar>& b) const {
    Scalar length = 0;
    for (Index i = 0; i < b.size(); ++i) {
      if (row_norms_(i) > 0) length = std::max(length, std::abs(b(i)) / row_norms_(i));
    }
    Vector<Scalar> sizes(length > 0 ? inverses_.size() : 0);
    for (Index j = 0; j < sizes.size(); ++j) sizes(j) = length / inverses_(j);
    return sizes;
  }

  /// The 2-norm of each row of C·diag(d).
  const Vector<Scalar>& row_norms() const { return row_norms_; }

 private:
  /// The mean over each row or column of log |C_ij| plus the other side's logarithms.
  struct Means {
    explicit Means(Index size) : counts(Vector<Scalar>::Zero(size)), logs(counts), values(counts) {}

    void add(Index k, Scalar log) {
      ++counts(k);
      logs(k) += log;
    }

    void finish() { values = -values.cwiseQuotient(counts.cwiseMax(Scalar(1))); }

    Vector<Scalar> counts, logs, values;
  };

  template <class Entries>
  void fit(const Entries& entries, Index size) {
    // An entry that is mere rounding beside its row's largest would pull the logarithms far off.
    Vector<Scalar> least = Vector<Scalar>::Zero(row_norms_.size());
    entries([&](Index i, Index /*j*/, Scalar c) { least(i) = std::max(least(i), std::abs(c)); });
    least *= 10 * epsilon<Scalar>;
    const auto significant = [&](const auto& visit) {
      entries([&](Index i, Index j, Scalar c) {
        if (std::abs(c) > least(i)) visit(i, j, c);
      });
    };

    Means r(row_norms_.size()), d(size);
    significant([&](Index i, Index j, Scalar c) {
      const Scalar log = std::log(std::abs(c));
      r.add(i, log);
      d.add(j, log);
    });
    Vector<Scalar> before(size);
    for (int sweep = 0; sweep < 20; ++sweep) {
      before = d.values;
      r.values = r.logs;
      significant([&](Index i, Index j, Scalar /*c*/) { r.values(i) += d.values(j); });
      r.finish();
      d.values = d.logs;
      significant([&](Index i, Index j, Scalar /*c*/) { d.values(j) += r.values(i); });
      d.finish();
      if (max_norm(d.values - before) < Scalar(0.1)) break;
    }
    if (max_norm(d.values) < 1) return;

    // An unknown that is in no row has no unit.
    inverses_.resize(size);
    for (Index j = 0; j < size; ++j) inverses_(j) = d.counts(j) > 0 ? std::exp(-d.values(j)) : 0;
    row_norms_.setZero();
    significant([&](Index i, Index j, Scalar c) { row_norms_(i) += c / inverses_(j) * (c / inverses_(j)); });
    row_norms_ = row_norms_.cwiseSqrt();
  }

  Vector<Scalar> inverses_, row_norms_;
};

}  // namespace splitvi::detail

#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "splitvi/accuracy/flat_units.hpp"
#include "splitvi/accuracy/map_sizes.hpp"
#include "splitvi/accuracy/stationarity.hpp"
#include "splitvi/core/result.hpp"

namespace splitvi::detail {

/// Equilibrates a `Problem` at a point. Each unknown gets a unit a_j and each row a factor r_i, such that
///
///     a_j = 1/√s_j where f has a slope s_j,   ‖row i of [A B]·diag(a)‖₂ = 1/r_i
///
/// A flat unknown takes its unit from the rows that it is in, or else from its force. The point's `size` is
/// then ‖w/a‖∞, and a_j·size is the length of unknown j. A change of units leaves the scaled problem as it
/// is.
template <Real Scalar>
class Scaling {
 public:
  template <AnyProblem P>
  explicit Scaling(const ProblemOracle<P>& oracles)
      : x(oracles.x.size()),
        y(oracles.y.size()),
        x_sizes_(oracles.x.map()),
        y_sizes_(oracles.y.map()),
        flat_units_(oracles.b.size(), oracles.x.size() + oracles.y.size()),
        units_(filled<Scalar>(oracles.x.size() + oracles.y.size(), 1)),
        flat_(static_cast<std::size_t>(units_.size())),
        coupled_(units_.size()),
        row_factors_(filled<Scalar>(oracles.b.size(), 1)),
        row_terms_(row_factors_),
        lambda_(filled<Scalar>(oracles.b.size(), 0)),
        x_work_(oracles.x.size()),
        y_work_(oracles.y.size()) {
    flat_units_.survey(entries(oracles));
    x_sizes_.column_norms(oracles.x.map(), row_factors_, x_work_);
    y_sizes_.column_norms(oracles.y.map(), row_factors_, y_work_);
    stack(x_work_, y_work_, coupled_);
  }

  Stationarity<Scalar> x, y;

  Scalar size() const { return size_; }
  const Vector<Scalar>& row_factors() const { return row_factors_; }
  /// The size of the terms of each row of Ax + By − b.
  const Vector<Scalar>& row_terms() const { return row_terms_; }
  /// Whether unknown k of (x, y) is in some row.
  bool is_coupled(Index k) const { return coupled_(k) > 0; }

  /// Whether the slopes, the point or its multipliers have changed enough to call for an `update`.
  bool outdated(const Point<Scalar>& w) const {
    const Scalar size = point_size(w);
    return version_ == 0 || undecided_ ||
           measurements_ != x.slopes.measurements() + y.slopes.measurements() ||
           multipliers_moved(w.lambda) || std::abs(size - point_size_) > size / 3;
  }

  /// Both blocks are loaded at w, where the rows' residual is c.
  template <AnyProblem P>
  void update(const ProblemOracle<P>& oracles, const Point<Scalar>& w, const Vector<Scalar>& c) {
    ++version_;
    measurements_ = x.slopes.measurements() + y.slopes.measurements();
    const Blocks blocks{{&x, &w.x, &oracles.x.bounds(), 0}, {&y, &w.y, &oracles.y.bounds(), w.x.size()}};
    const bool level_is_free = take_slopes(blocks);
    if (std::count(flat_.begin(), flat_.end(), 1) > 0 && c.size() > 0)
      flat_units_.fit(entries(oracles), flat_, units_);
    unstack(units_, x.units, y.units);

    row_factors_.setZero();
    x_sizes_.add_row_squares(oracles.x.map(), x.units, row_factors_);
    y_sizes_.add_row_squares(oracles.y.map(), y.units, row_factors_);
    for (Scalar& factor : row_factors_) factor = factor > 0 ? 1 / std::sqrt(factor) : 0;
    if (level_is_free) balance_forces_and_lengths(blocks, c);
    set_lengths(blocks, c);
    point_size_ = point_size(w);
    weigh_terms(oracles, w);
  }

 private:
  struct BlockView {
    Stationarity<Scalar>* equations;
    const Vector<Scalar>* point;
    const Bounds<Scalar>* bounds;
    Index start;
  };
  using Blocks = std::initializer_list<BlockView>;

  /// An unknown is flat if its response over a length is less than this share of its unbalanced force.
  static constexpr Scalar least_response = Scalar(1e-3);
  /// Where all are flat, a force of their typical size moves them this many times their typical size.
  static constexpr Scalar flat_compliance = 3;

  template <AnyProblem P>
  static auto entries(const ProblemOracle<P>& oracles) {
    return [&oracles]([[maybe_unused]] const auto& visit) {
      if constexpr (HasEntries<typename ProblemOracle<P>::XOracle::MapType, Scalar>)
        for_each_entry<Scalar>(oracles.x.map(), visit);
      if constexpr (HasEntries<typename ProblemOracle<P>::YOracle::MapType, Scalar>) {
        for_each_entry<Scalar>(oracles.y.map(),
                               [&](Index i, Index j, Scalar c) { visit(i, oracles.x.size() + j, c); });
      }
    };
  }

  bool is_flat(Index k) const { return flat_[static_cast<std::size_t>(k)] != 0; }
  bool is_loose(Index k) const { return is_flat(k) && coupled_(k) == 0; }

  Scalar point_size(const Point<Scalar>& w) const {
    return std::max(max_norm(w.x.cwiseQuotient(x.units)), max_norm(w.y.cwiseQuotient(y.units)));
  }

  /// Whether λ has changed by a third, in the equilibrated problem.
  bool multipliers_moved(const Vector<Scalar>& lambda) const {
    const Scalar size = max_norm(lambda.cwiseQuotient(row_factors_));
    for (Index i = 0; i < lambda.size(); ++i) {
      if (3 * std::abs(lambda(i) - lambda_(i)) > size * row_factors_(i)) return true;
    }
    return false;
  }

  /// The mean share of a force that neither the multipliers nor a curved set balance. A common offset in f,
  /// which they do balance, makes no unknown flat.
  static Scalar unbalanced_share(const BlockView& block) {
    const Stationarity<Scalar>& e = *block.equations;
    Scalar total = 0;
    for (Index j = 0; j < e.force.size(); ++j) {
      const Scalar net = block.bounds->is_box() ? e.force(j) - e.pull(j) : e.error(j);
      if (e.force(j) != 0) total += std::min(std::abs(net / e.force(j)), Scalar(1));
    }
    return total / static_cast<Scalar>(std::max<Index>(e.force.size(), 1));
  }

  /// Returns whether no unknown in the rows has a slope.
  bool take_slopes(const Blocks& blocks) {
    bool all_flat = true;
    undecided_ = false;
    for (const BlockView& block : blocks) {
      const Stationarity<Scalar>& e = *block.equations;
      const Scalar share = least_response * (version_ > 1 ? unbalanced_share(block) : 1);
      for (Index j = 0, k = block.start; j < e.force.size(); ++j, ++k) {
        const Scalar slope = e.slopes.values()(j);
        const bool flat = !(slope * e.slopes.lengths()(j) > share * std::abs(e.force(j)));
        flat_[static_cast<std::size_t>(k)] = flat ? 1 : 0;
        undecided_ = undecided_ || (flat && slope > 0);
        if (!flat) units_(k) = 1 / std::sqrt(slope);
        all_flat = all_flat && (flat || coupled_(k) == 0);
      }
    }
    return all_flat;
  }

  /// The rows fix the units of a linear program only up to a common factor.
  void balance_forces_and_lengths(const Blocks& blocks, const Vector<Scalar>& c) {
    Scalar forces = 0, lengths = c.cwiseProduct(row_factors_).squaredNorm();
    for (const BlockView& block : blocks) {
      for (Index j = 0, k = block.start; j < block.point->size(); ++j, ++k) {
        if (coupled_(k) == 0) continue;
        forces += std::pow(units_(k) * block.equations->force(j), Scalar(2));
        lengths += std::pow((*block.point)(j) / units_(k), Scalar(2));
      }
    }
    const Scalar factor = std::sqrt(flat_compliance * std::sqrt(lengths) / std::sqrt(forces));
    if (!is_finite(factor) || !(factor > 0)) return;
    for (Index k = 0; k < units_.size(); ++k) units_(k) *= coupled_(k) > 0 ? factor : 1;
    row_factors_ /= factor;
  }

  /// At the origin, the distance that the forces on it could move it stands in for the point's size.
  void measure_size(const Blocks& blocks, const Vector<Scalar>& c) {
    Scalar size = max_norm(c.cwiseProduct(row_factors_)), reach = 0, held = 0;
    for (const BlockView& block : blocks) {
      const Stationarity<Scalar>& e = *block.equations;
      for (Index j = 0, k = block.start; j < e.force.size(); ++j, ++k) {
        const Scalar value = (*block.point)(j),
                     work = std::sqrt(std::abs(value)) * std::sqrt(std::abs(e.force(j)));
        const bool holds = block.bounds->holds(j, value, e.force(j) - e.pull(j));
        Scalar& largest = is_loose(k) && holds ? held : size;
        largest = std::max(largest, is_loose(k) ? work : std::abs(value) / units_(k));
        if (!holds) {
          const Scalar force = std::abs(e.force(j));
          reach = std::max(reach, is_loose(k) ? std::sqrt(force * e.slopes.stride(j)) : units_(k) * force);
        }
      }
    }
    for (const Scalar candidate : {held, reach, size}) {
      if (candidate > 0 && is_finite(candidate)) size_ = candidate;
    }
  }

  void set_lengths(const Blocks& blocks, const Vector<Scalar>& c) {
    measure_size(blocks, c);
    for (const BlockView& block : blocks) {
      Stationarity<Scalar>& e = *block.equations;
      for (Index j = 0, k = block.start; j < e.force.size(); ++j, ++k) {
        const Scalar value = std::abs((*block.point)(j)), width = block.bounds->width(j);
        const Scalar length = is_loose(k) ? std::max(value, e.slopes.stride(j)) : units_(k) * size_;
        e.slopes.set_length(j, value, width > 0 ? std::min(length, width) : length);
        // The slope at which its force would move it by its length.
        const Scalar force = std::abs(e.force(j)), own = e.slopes.lengths()(j);
        if (is_loose(k)) units_(k) = force > 0 ? std::sqrt(own) / std::sqrt(force) : own / size_;
        e.units(j) = units_(k);
      }
    }
  }

  template <AnyProblem P>
  void weigh_terms(const ProblemOracle<P>& oracles, const Point<Scalar>& w) {
    lambda_ = w.lambda;
    x_sizes_.column_norms(oracles.x.map(), w.lambda, x.pull_terms);
    y_sizes_.column_norms(oracles.y.map(), w.lambda, y.pull_terms);
    for (Index j = 0; j < w.x.size(); ++j) x_work_(j) = x.magnitude(j, w.x(j));
    for (Index j = 0; j < w.y.size(); ++j) y_work_(j) = y.magnitude(j, w.y(j));
    row_terms_.setZero();
    x_sizes_.add_row_squares(oracles.x.map(), x_work_, row_terms_);
    y_sizes_.add_row_squares(oracles.y.map(), y_work_, row_terms_);
    for (Index i = 0; i < row_terms_.size(); ++i) {
      row_terms_(i) = std::sqrt(row_terms_(i)) + std::abs(oracles.b(i));
      // An empty row says 0 = b_i, whatever the point.
      if (row_terms_(i) == 0) row_terms_(i) = 1;
      if (row_factors_(i) == 0) row_factors_(i) = size_ / row_terms_(i);
    }
  }

  MapSizes<Scalar> x_sizes_, y_sizes_;
  FlatUnits<Scalar> flat_units_;
  /// These three run over x and then y. `coupled_` is positive for an unknown that is in some row.
  Vector<Scalar> units_;
  std::vector<char> flat_;
  Vector<Scalar> coupled_;
  Vector<Scalar> row_factors_, row_terms_, lambda_, x_work_, y_work_;
  Scalar size_ = 1, point_size_ = 0;
  Index version_ = 0, measurements_ = 0;
  /// Whether some unknown is flat only until its force is balanced.
  bool undecided_ = false;
};

}  // namespace splitvi::detail

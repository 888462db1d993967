#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>

#include "splitvi/models/fermat_weber/detail/coordinates.hpp"
#include "splitvi/models/fermat_weber/detail/guarded_team.hpp"
#include "splitvi/models/fermat_weber/detail/summary_sums.hpp"
#include "splitvi/parallel/threads.hpp"

namespace splitvi::detail::fermat_weber {

/// The checked points of one process, their division into parts, and what all processes know of the whole.
///
/// Passes work in scaled units: lengths times `length_scale` and weights times `weight_scale`. Both are
/// powers of two, so scaling rounds nothing, and no square overflows whatever the user's units are.
template <Real Scalar>
class PointSet {
 public:
  /// A squared scaled distance below this counts as zero.
  static constexpr Scalar tiny = Scalar(0x1p-900);

  /// The rows of a part are a multiple of this.
  static constexpr Index row_multiple = 128;

  Points<Scalar> points;
  Index dimension = 0;
  Scalar length_scale = 1, weight_scale = 1;
  Scalar total_weight = 0;   ///< W = Σ a_i, scaled.
  Scalar least_weight = 0;   ///< The least positive a_i, scaled.
  Scalar live_points = 0;    ///< The number of positive weights.
  Scalar rounding = 0;       ///< A bound on the relative error of a sum over the points.
  Scalar zero_distance = 0;  ///< The largest scaled distance that may have been taken for zero.
  Coordinates<Scalar> mean, lowest, highest;

  Index parts() const { return (points.count() + part_rows_ - 1) / part_rows_; }
  Index begin(Index part) const { return part * part_rows_; }
  Index end(Index part) const { return std::min(begin(part + 1), points.count()); }

  /// Checks the points, and finds their weighted mean and bounding box in one pass.
  template <Team T>
  void summarise(GuardedTeam<Scalar, T>& team) {
    summarise(team, agreed_dimension(team), [](Index /*first*/, Index /*last*/) { return Scalar(0); });
  }

  /// The same for points of a known dimension, whose rows `fill(first, last)` writes just before they are
  /// read. Returns the largest value of `fill`.
  template <Team T, std::invocable<Index, Index> Fill>
  Scalar summarise(GuardedTeam<Scalar, T>& team, Index n, const Fill& fill) {
    divide(n);
    team.set_dimension(n);
    reshape(summary_, parts(), tally_width(n), 2 * n + Sums::scalar_maxima);
    const Tally<Scalar> all = team.reduce(summary_, [&](Index part, Tally<Scalar> tally) {
      tally.maxima(2 * n + Sums::spare) = fill(begin(part), end(part));
      Sums::add_rows(points, begin(part), end(part), tally);
    });
    conclude(all);
    return all.maxima(2 * n + Sums::spare);
  }

  /// Moves a location into the bounding box, and so nearer to every point.
  void clamp(Coordinates<Scalar>& location) const {
    for (Index k = 0; k < dimension; ++k) location(k) = std::clamp(location(k), lowest(k), highest(k));
  }

  /// Scales the box around the points and `start` to about 2^256, which leaves room for the squares of much
  /// shorter and much longer lengths.
  void choose_scale(const Coordinates<Scalar>& start) {
    Scalar extent = 0;
    for (Index k = 0; k < dimension; ++k) {
      extent = std::max(extent, std::max(highest(k), start(k)) - std::min(lowest(k), start(k)));
    }
    if (!std::isfinite(extent))
      reject("the coordinates span ", extent, ", but their differences must be finite");
    length_scale = extent > 0 ? power_of_two(256 - std::ilogb(extent)) : 1;
    zero_distance = extent > 0 ? 2 * std::sqrt(tiny) : 0;
    cost_unit_ = 1 / (length_scale * weight_scale);
  }

  /// A scaled weight times a scaled length, in the user's units.
  Scalar unscaled_cost(Scalar cost) const {
    if (std::isnormal(cost_unit_)) return cost * cost_unit_;
    return std::ldexp(cost, -std::ilogb(length_scale) - std::ilogb(weight_scale));
  }

 private:
  using Sums = SummarySums<Scalar>;

  static Scalar power_of_two(int exponent) {
    constexpr int most = std::numeric_limits<Scalar>::max_exponent - 2;
    return std::ldexp(Scalar(1), std::clamp(exponent, -most, most));
  }

  /// A process without points takes the dimension of the others.
  template <Team T>
  Index agreed_dimension(T& team) {
    reshape(shape_, 1, 2, 2);
    const Tally<Scalar> all = team.reduce(shape_, [this](Index /*part*/, Tally<Scalar> tally) {
      points.require_shape();
      if (points.count() == 0) return;
      tally.maxima(0) = Scalar(points.b.cols);
      tally.maxima(1) = -Scalar(points.b.cols);
    });
    if (all.maxima(0) < 0) reject("points has no rows, but must have at least one");
    if (all.maxima(0) != -all.maxima(1)) {
      reject("points has ", -all.maxima(1), " columns in one process and ", all.maxima(0),
             " in another, but must have the same in all");
    }
    return static_cast<Index>(all.maxima(0));
  }

  void divide(Index n) {
    constexpr Index fewest_numbers = 32768, most_parts = 256;
    const Index rows = std::max(fewest_numbers / n, points.count() / most_parts);
    dimension = n;
    part_rows_ = std::max<Index>(1, (rows + row_multiple - 1) / row_multiple) * row_multiple;
  }

  void conclude(const Tally<Scalar>& all) {
    const Index n = dimension;
    const Scalar weight = all.sums(n + Sums::weight);
    if (weight == 0) reject("the weight in every row is 0, but at least one must be positive");
    if (!std::isfinite(weight)) reject("the weights add up to ", weight, ", but their sum must be finite");
    weight_scale = power_of_two(-std::ilogb(all.maxima(2 * n + Sums::heaviest)));
    total_weight = weight * weight_scale;
    least_weight = -all.maxima(2 * n + Sums::lightest) * weight_scale;
    live_points = all.sums(n + Sums::live_points);
    // The longest chain of additions: within a distance, within a part, and over the parts.
    rounding =
        epsilon<Scalar> * (Scalar(n + 24) + all.maxima(2 * n + Sums::additions) + all.sums(n + Sums::parts));

    highest.assign(all.maxima.data(), n);
    lowest.resize(n);
    mean.resize(n);
    for (Index k = 0; k < n; ++k) {
      lowest(k) = -all.maxima(n + k);
      mean(k) = all.sums(k) / weight;
      if (!std::isfinite(mean(k))) mean(k) = lowest(k) / 2 + highest(k) / 2;
    }
    clamp(mean);
  }

  Index part_rows_ = 1;
  Scalar cost_unit_ = 1;
  Reduction<Scalar> shape_, summary_;
};

}  // namespace splitvi::detail::fermat_weber

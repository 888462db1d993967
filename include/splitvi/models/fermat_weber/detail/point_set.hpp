#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>

#include "splitvi/models/fermat_weber/detail/coordinates.hpp"
#include "splitvi/models/fermat_weber/detail/guarded_team.hpp"
#include "splitvi/models/fermat_weber/detail/kernels/kernels.hpp"

namespace splitvi::detail::fermat_weber {

template <Real Scalar>
bool finite_sums(const Tally<Scalar>& tally) {
  bool finite = true;
  for (Index k = 0; k < tally.sums.size(); ++k) finite &= is_finite(tally.sums(k));
  return finite;
}

/// The points of one process, their division into parts, and what all processes know of the whole.
///
/// Passes work in scaled units: lengths times `length_scale` and weights times `weight_scale`. Both are
/// powers of two, so scaling rounds nothing, and no square overflows whatever the user's units are.
template <Real Scalar>
class PointSet {
 public:
  /// The rows of a part are a multiple of this.
  static constexpr Index row_multiple = 256;
  /// The longest side of the bounding box is scaled to about 2^this, which leaves room for the squares of
  /// much shorter and much longer lengths.
  static constexpr int extent_exponent = 256;

  Points<Scalar> points;
  Index dimension = 0;
  Index rows = 0;  ///< In all processes.
  Scalar length_scale = 1, weight_scale = 1;
  Scalar total_weight = 0;   ///< W = Σ a_i, scaled.
  Scalar least_weight = 0;   ///< The least positive a_i, scaled.
  Scalar live_points = 0;    ///< The number of positive weights.
  Scalar rounding = 0;       ///< A bound on the relative error of a sum over the points.
  Scalar zero_distance = 0;  ///< The largest scaled distance that may have been taken for zero.
  Coordinates<Scalar> mean, lowest, highest;
  /// The mean, the box and the units are those of a sample.
  bool sampled = false;
  /// So are the sums of the weights, until `take_weights`.
  bool weights_sampled = false;

  Index parts() const { return parts_; }
  Index begin(Index part) const { return part * part_rows_; }
  Index end(Index part) const { return std::min(begin(part + 1), points.count()); }

  /// The heaviest lies so near 1 that even sums in `float` can do without `weight_scale`.
  bool has_moderate_weights() const {
    return weight_scale >= Scalar(0x1p-40) && weight_scale <= Scalar(0x1p40);
  }

  /// The first call for new points. A process without points takes the dimension of the others.
  template <Team T>
  void agree_on_shape(GuardedTeam<Scalar, T>& team) {
    if constexpr (GuardedTeam<Scalar, T>::alone) {
      points.require_shape();
      rows = points.count();
      dimension = points.b.cols;
    } else {
      share_shape(team);
    }
    if (rows == 0) reject("points has no rows, but must have at least one");
    team.set_dimension(dimension);
    divide();
  }

  /// Takes other points of the same shape as those of `other`.
  void share_shape_with(const PointSet& other) {
    dimension = other.dimension;
    rows = other.rows;
    divide();
  }

  /// Checks the points, and finds their weighted mean and bounding box in one pass.
  template <Team T>
  void summarise(T& team) {
    summarise(team, [](Index /*first*/, Index /*last*/) { return Scalar(0); });
  }

  /// The same for points whose rows `fill(first, last)` writes just before they are read. Returns the largest
  /// value of `fill`.
  template <Team T, std::invocable<Index, Index> Fill>
  Scalar summarise(T& team, const Fill& fill) {
    const Tally<Scalar> all = reduce_summary(team, 1, fill);
    const Scalar weight = all.sums(dimension + weight_sum);
    if (!is_finite(weight)) reject("the weights add up to ", weight, ", but their sum must be finite");
    if (weight == 0) reject("the weight in every row is 0, but at least one must be positive");
    conclude(all, 1);
    return all.maxima(2 * dimension + filled);
  }

  /// The same on one row in `stride`. Returns false if those are too few or too alike to choose units by.
  template <Team T>
  bool summarise_sample(T& team, Index stride) {
    const Tally<Scalar> all =
        reduce_summary(team, stride, [](Index /*first*/, Index /*last*/) { return Scalar(0); });
    const Scalar weight = all.sums(dimension + weight_sum);
    if (!is_finite(weight) || weight == 0) return false;
    conclude(all, stride);
    return lowest != highest;
  }

  /// Adds a run's weights to a summary, from a pass that has just read them.
  void add_weights(const Scalar* weights, Index count, WeightSummary<Scalar>& summary) const {
    if (points.weighted) return points.kernels->summarise_weights(weights, count, summary);
    summary = {summary.total + Scalar(count), summary.total + Scalar(count), 1, 1};
  }

  void add_weights(const NarrowRun<Scalar>& run, WeightSummary<Scalar>& summary) const {
    for (const NarrowBlock<Scalar>& block : run.blocks) add_weights(block.a, block.count, summary);
  }

  /// It takes two sums and one maximum of a tally.
  static void write_weights(const WeightSummary<Scalar>& summary, Scalar* sums, Scalar* maxima) {
    sums[weight_sum] = summary.total;
    sums[positive_count] = summary.positive_count;
    maxima[0] = -summary.lightest;
  }

  /// Takes the totals of `write_weights`. Returns false if a weight is bad, or so much heavier than those of
  /// the sample that a_i/d_i² might overflow.
  bool take_weights(const Scalar* sums, const Scalar* maxima) {
    total_weight = sums[weight_sum] * weight_scale;
    live_points = sums[positive_count];
    least_weight = -maxima[0] * weight_scale;
    weights_sampled = false;
    return is_finite(total_weight) && maxima[0] < 0 && total_weight <= Scalar(0x1p64);
  }

  /// Moves a location into the bounding box, and so nearer to every point.
  void clamp(Coordinates<Scalar>& location) const {
    for (Index k = 0; k < dimension; ++k) location(k) = std::clamp(location(k), lowest(k), highest(k));
  }

  /// Scales the box around the points and `start`.
  void choose_scale(const Coordinates<Scalar>& start) {
    Scalar extent = 0;
    for (Index k = 0; k < dimension; ++k) {
      extent = std::max(extent, std::max(highest(k), start(k)) - std::min(lowest(k), start(k)));
    }
    if (!is_finite(extent)) reject("the coordinates span ", extent, ", but their differences must be finite");
    length_scale = extent > 0 ? power_of_two(extent_exponent - std::ilogb(extent)) : 1;
    zero_distance = extent > 0 ? 2 * std::sqrt(tiny<Scalar>) : 0;
    cost_unit_ = 1 / opaque(length_scale * weight_scale);
    if (!is_finite(cost_unit_) || cost_unit_ < std::numeric_limits<Scalar>::min()) cost_unit_ = 0;
  }

  /// A scaled weight times a scaled length, in the user's units.
  Scalar unscaled_cost(Scalar cost) const {
    if (cost_unit_ > 0) return opaque(cost) * cost_unit_;
    return std::ldexp(cost, -std::ilogb(length_scale) - std::ilogb(weight_scale));
  }

 private:
  /// The sums that follow Σ a_i b_i, and the maxima that follow those of b and −b.
  enum : Index { weight_sum, positive_count, part_count };
  enum : Index { minus_lightest, heaviest, additions, filled, scalar_maxima };

  static Scalar power_of_two(int exponent) {
    constexpr int most = std::numeric_limits<Scalar>::max_exponent - 2;
    return std::ldexp(Scalar(1), std::clamp(exponent, -most, most));
  }

  template <Team T>
  void share_shape(T& team) {
    reshape(shape_, 1, 3, 2);
    const Tally<Scalar> all = team.reduce(shape_, [this](Index /*part*/, Tally<Scalar> tally) {
      points.require_shape();
      if (points.count() == 0) return;
      tally.sums(0) = Scalar(points.count());
      tally.maxima(0) = Scalar(points.b.cols);
      tally.maxima(1) = -Scalar(points.b.cols);
    });
    rows = static_cast<Index>(all.sums(0));
    if (rows == 0) return;
    if (all.maxima(0) != -all.maxima(1)) {
      reject("points has ", -all.maxima(1), " columns in one process and ", all.maxima(0),
             " in another, but must have the same in all");
    }
    dimension = static_cast<Index>(all.maxima(0));
  }

  /// A part is large enough to be worth a thread's turn, and the parts are few enough to be folded quickly.
  void divide() {
    constexpr Index fewest_numbers = 32768, most_parts = 256;
    const Index wanted = std::max(fewest_numbers / dimension, points.count() / most_parts);
    part_rows_ = std::max<Index>(1, (wanted + row_multiple - 1) / row_multiple) * row_multiple;
    parts_ = (points.count() + part_rows_ - 1) / part_rows_;
  }

  template <Team T, class Fill>
  Tally<Scalar> reduce_summary(T& team, Index stride, const Fill& fill) {
    reshape(summary_, parts(), tally_width(dimension), 2 * dimension + scalar_maxima);
    return team.reduce(summary_, [&](Index part, Tally<Scalar> tally) {
      tally.maxima(2 * dimension + filled) = fill(begin(part), end(part));
      summarise_part(part, stride, tally);
    });
  }

  EIGEN_DONT_INLINE void summarise_part(Index part, Index stride, Tally<Scalar>& tally) const {
    const Index n = dimension;
    const Kernels<Scalar>& kernels = *points.kernels;
    const CoordinateSummary<Scalar> coordinates{&tally.sums(0), &tally.maxima(0), &tally.maxima(n)};
    WeightSummary<Scalar> weights;
    for_each_run(points, begin(part), end(part), stride, longest_wide_run, [&](Index first, Index count) {
      split_run(points, first, count, [&](const WeightedRun<Scalar>& run) {
        const Scalar live_before = weights.positive_count;
        add_weights(run.a, run.count, weights);
        (points.by_rows() ? kernels.summarise_by_rows : kernels.summarise_by_columns)(
            points.b, run, weights.positive_count - live_before == Scalar(run.count), coordinates);
      });
    });
    write_weights(weights, &tally.sums(n), &tally.maxima(2 * n + minus_lightest));
    tally.sums(n + part_count) = 1;
    tally.maxima(2 * n + heaviest) = weights.heaviest;
    // The longest chain of additions in a part runs down one lane, or over the bundles of rows.
    const Index rows_at_once = std::min(kernels.lanes, bundle);
    tally.maxima(2 * n + additions) =
        Scalar(end(part) - begin(part)) / Scalar(rows_at_once) + simd::most_lanes;
    if (!finite_sums(tally) || weights.lightest < 0) points.require_values(end(part));
  }

  void conclude(const Tally<Scalar>& all, Index stride) {
    const Index n = dimension;
    weight_scale = power_of_two(-std::ilogb(all.maxima(2 * n + heaviest)));
    take_weights(all.sums.data() + n, all.maxima.data() + 2 * n + minus_lightest);
    total_weight *= Scalar(stride);
    sampled = weights_sampled = stride > 1;
    // The longest chain of additions: within a distance, within a part, and over the parts.
    rounding = epsilon<Scalar> * (Scalar(n + 24) + all.maxima(2 * n + additions) + all.sums(n + part_count));

    highest.assign(all.maxima.data(), n);
    lowest.resize(n);
    mean.resize(n);
    for (Index k = 0; k < n; ++k) {
      lowest(k) = -all.maxima(n + k);
      mean(k) = all.sums(k) / all.sums(n + weight_sum);
      if (!is_finite(mean(k))) mean(k) = opaque(lowest(k) / 2) + opaque(highest(k) / 2);
    }
    clamp(mean);
  }

  Index part_rows_ = 1, parts_ = 0;
  Scalar cost_unit_ = 1;  ///< Or 0 if it is out of range.
  Reduction<Scalar> shape_, summary_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "splitvi/models/fermat_weber/lanes.hpp"
#include "splitvi/models/fermat_weber/points.hpp"
#include "splitvi/parallel/threads.hpp"

namespace splitvi::detail::fermat_weber {

/// Gives a reduction its shape, and allocates only if that is a new one.
template <Real Scalar>
void reshape(Reduction<Scalar>& reduction, Index parts, Index sums, Index maxima = 0, Index least = 0) {
  if (reduction.parts() == parts && reduction.width() == sums + maxima + least) return;
  reduction = Reduction<Scalar>(parts, sums, maxima, least);
}

/// The checked points of one process, their division into parts, and what all processes know of the whole.
///
/// Passes work in scaled units: lengths times `length_scale` and weights times `weight_scale`. Both are
/// powers of two, so scaling rounds nothing, and no square overflows whatever the user's units are.
template <Real Scalar>
class Cloud {
 public:
  /// A squared scaled distance below this counts as zero.
  static constexpr Scalar tiny = Scalar(0x1p-900);

  Points<Scalar> points;
  Index dimension = 0;
  Scalar length_scale = 1, weight_scale = 1;
  Scalar total_weight = 0;  ///< W = Σ a_i, scaled.
  Scalar live_points = 0;   ///< The number of positive weights.
  Scalar rounding = 0;      ///< A bound on the relative error of a sum over the points.
  Scalar blur = 0;          ///< The largest scaled distance that may have been taken for zero.
  Vector<Scalar> mean, lowest, highest;

  Index parts() const { return (points.count() + part_rows_ - 1) / part_rows_; }
  Index begin(Index part) const { return part * part_rows_; }
  Index end(Index part) const { return std::min(begin(part + 1), points.count()); }

  /// Checks the points, and finds their weighted mean and bounding box in one pass.
  template <Team T>
  void survey(T& team) {
    agree_on_shape(team);
    const Index n = dimension;
    reshape(survey_, parts(), n + 3, 2 * n + 2);
    const Tally<Scalar> all =
        team.reduce(survey_, [this](Index part, Tally<Scalar> tally) { survey(part, tally); });

    const Scalar weight = all.sums(n), heaviest = all.maxima(2 * n);
    live_points = all.sums(n + 1);
    if (all.sums(n + 2) == 0) reject("points has no rows, but must have at least one");
    if (weight == 0) reject("the weight in every row is 0, but at least one must be positive");
    if (!std::isfinite(weight)) reject("the weights add up to ", weight, ", but their sum must be finite");
    weight_scale = power_of_two(-std::ilogb(heaviest));
    total_weight = weight * weight_scale;
    // The longest chain of additions: within a distance, within a part, and over the parts.
    rounding = epsilon<Scalar> * (Scalar(n + 24) + all.maxima(2 * n + 1) + all.sums(n + 2));

    highest = all.maxima.head(n);
    lowest = -all.maxima.segment(n, n);
    mean = all.sums.head(n) / weight;
    for (Index k = 0; k < n; ++k) {
      if (!std::isfinite(mean(k))) mean(k) = lowest(k) / 2 + highest(k) / 2;
    }
    clamp(mean);
  }

  /// Moves a location into the bounding box, and so nearer to every point.
  void clamp(Vector<Scalar>& location) const { location = location.cwiseMax(lowest).cwiseMin(highest); }

  /// Scales the box around the points and `start` to about 2^256, which leaves room for the squares of much
  /// shorter and much longer lengths.
  void choose_scale(const Vector<Scalar>& start) {
    const Scalar extent = (highest.cwiseMax(start) - lowest.cwiseMin(start)).maxCoeff();
    if (!std::isfinite(extent))
      reject("the coordinates span ", extent, ", but their differences must be finite");
    length_scale = extent > 0 ? power_of_two(256 - std::ilogb(extent)) : 1;
    blur = extent > 0 ? 2 * std::sqrt(tiny) : 0;
  }

  /// A scaled weight times a scaled length, in the user's units.
  Scalar unscaled_cost(Scalar cost) const {
    return std::ldexp(cost, -std::ilogb(length_scale) - std::ilogb(weight_scale));
  }

 private:
  using Row = Lanes<Scalar>;

  static Scalar power_of_two(int exponent) {
    constexpr int most = std::numeric_limits<Scalar>::max_exponent - 2;
    return std::ldexp(Scalar(1), std::clamp(exponent, -most, most));
  }

  /// A process without points takes the dimension of the others.
  template <Team T>
  void agree_on_shape(T& team) {
    reshape(shape_, 1, 0, 2);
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
    dimension = static_cast<Index>(all.maxima(0));
    constexpr Index fewest_numbers = 32768, most_parts = 256, multiple = 128;
    const Index rows = std::max(fewest_numbers / dimension, points.count() / most_parts);
    part_rows_ = std::max<Index>(1, (rows + multiple - 1) / multiple) * multiple;
  }

  /// Sums: Σ a_i b_i, Σ a_i, the live points and the parts. Maxima: b, −b, a and the additions in a part.
  void survey(Index part, Tally<Scalar> tally) const {
    const Index n = dimension, first = begin(part), last = end(part);
    Row weight = 0, live = 0, heaviest = 0, lightest = 0;
    for (Index i = first; i < last; i += Row::size) {
      const Row a = weights(i, last);
      weight = weight + a;
      live = live + where_less(0, a, 1);
      heaviest = greater(heaviest, a);
      lightest = lesser(lightest, a);
    }
    tally.sums(n) = weight.sum();
    tally.sums(n + 1) = live.sum();
    tally.sums(n + 2) = 1;
    tally.maxima(2 * n) = heaviest.largest();
    tally.maxima(2 * n + 1) = Scalar(4 * (last - first)) / Scalar(Row::size);
    const bool all_live = tally.sums(n + 1) == Scalar(last - first);
    for (Index k = 0; k < n; ++k) survey_column(k, first, last, all_live, tally);
    if (lightest.smallest() < 0 || !std::isfinite(tally.sums.sum())) points.require_values(first, last);
  }

  void survey_column(Index k, Index first, Index last, bool all_live, Tally<Scalar>& tally) const {
    Row moment = 0, high = -infinity<Scalar>, low = infinity<Scalar>;
    for (Index i = first; i < last; i += Row::size) {
      const Row a = weights(i, last), b = Row::load(points.b.at(i, k), points.b.row_stride, last - i);
      moment = mul_add(a, b, moment);
      if (all_live && i + Row::size <= last) {
        high = greater(high, b);
        low = lesser(low, b);
      } else {
        const Row ignored = where_less(where_less(0, a, 1), 1, infinity<Scalar>);
        high = greater(high, b - ignored);
        low = lesser(low, b + ignored);
      }
    }
    tally.sums(k) = moment.sum();
    tally.maxima(k) = high.largest();
    tally.maxima(dimension + k) = -low.smallest();
  }

 public:
  /// The unscaled weights from row `first` on, and zeros from row `last` on.
  EIGEN_ALWAYS_INLINE Row weights(Index first, Index last) const {
    return points.weighted ? Row::load(points.a.at(first), points.a.row_stride, last - first)
                           : Row::ones(last - first);
  }

 private:
  Index part_rows_ = 1;
  Reduction<Scalar> shape_, survey_;
};

/// The points that a pass works on at once. Those of weight zero, and the lanes past the end, lie at y.
template <Real Scalar>
class Tile {
  using Row = Lanes<Scalar>;

 public:
  EIGEN_ALWAYS_INLINE Tile(const Cloud<Scalar>& cloud, Index first, Index last)
      : a(cloud.weights(first, last) * cloud.weight_scale),
        scale_(where_less(0, a, cloud.length_scale)),
        data_(cloud.points.b.at(first)),
        row_stride_(cloud.points.b.row_stride),
        col_stride_(cloud.points.b.col_stride),
        count_(last - first) {}

  /// Coordinate k of y + shift − b_i, scaled, for an unscaled y and a scaled shift.
  EIGEN_ALWAYS_INLINE Row offset(Index k, Scalar y, const Row& shift) const {
    return mul_add(y - Row::load(data_ + k * col_stride_, row_stride_, count_), scale_, shift);
  }

  /// Starts to fetch coordinate k of a later tile: the processor follows only a few streams by itself.
  EIGEN_ALWAYS_INLINE void prefetch(Index k, Index tiles_ahead) const {
    const Index ahead = tiles_ahead * Row::size;
    if (row_stride_ == 1 && ahead + Row::size <= count_) Row::prefetch(data_ + k * col_stride_ + ahead);
  }

  Row a;  ///< The scaled weights.

 private:
  Row scale_;
  const Scalar* data_;
  Index row_stride_, col_stride_, count_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "splitvi/penalties/penalty.hpp"

namespace splitvi::detail {

/// The slope of one side of a problem as the constraint rows see it: the change of the price that the side is
/// in balance with, over the change of its image Ax or By.
template <Real Scalar>
class Secant {
 public:
  /// From 0 to `vertical`, or nothing if unknown.
  using Slope = std::optional<Scalar>;
  /// Where the image rests at a bound or a kink while its price moves.
  static constexpr Scalar vertical = std::numeric_limits<Scalar>::max();

  explicit Secant(Index rows)
      : image_(Vector<Scalar>::Zero(rows)), price_(image_), image_change_(image_), price_change_(image_) {}

  void record(const Penalty<Scalar>& H, const Vector<Scalar>& image, const Dense auto& price) {
    if (started_) {
      image_change_ = image - image_;
      price_change_ = price - price_;
    }
    started_ = true;
    image_ = image;
    price_ = price;
    overall_ = ratio(size_of(image_change_, image_), size_of(price_change_, price_));
    if (H.blocks() > 1) coupling_ += falling_share(H);
  }

  /// Evidence that the side couples the blocks, which grows from 0.
  Scalar coupling() const { return coupling_; }

  /// Over all rows. The two changes need not be aligned: a skew operator resists as much as a symmetric one.
  Slope slope() const { return overall_; }

  /// Unknown where the two changes are nearly orthogonal, as they are across a kink.
  Slope slope(const Penalty<Scalar>& H, Index block) const {
    const auto moved = H.rows_of(block, image_change_), changed = H.rows_of(block, price_change_);
    const Scalar length = size_of(moved, H.rows_of(block, image_));
    const Scalar force = size_of(changed, H.rows_of(block, price_));
    return std::abs(moved.dot(changed)) < least_cosine * length * force ? Slope{} : ratio(length, force);
  }

 private:
  static constexpr auto least_cosine = Scalar(0.2);
  /// A smaller relative change counts as 0.
  static constexpr Scalar rounding = 100 * epsilon<Scalar>;

  static Scalar size_of(const Dense auto& change, const Dense auto& value) {
    const Scalar norm = change.norm();
    return norm > rounding * value.norm() ? norm : 0;
  }

  static Slope ratio(Scalar length, Scalar force) {
    return length > 0 ? std::min(force / length, vertical) : force > 0 ? vertical : Slope{};
  }

  /// A monotone side that keeps the blocks apart has no block whose price moves against its image.
  Scalar falling_share(const Penalty<Scalar>& H) const {
    Scalar falling = 0, lengths = 0, forces = 0;
    for (Index i = 0; i < H.blocks(); ++i) {
      const auto moved = H.rows_of(i, image_change_), changed = H.rows_of(i, price_change_);
      falling += std::max(-moved.dot(changed), Scalar(0));
      lengths += moved.squaredNorm() * H.values()(i);
      forces += changed.squaredNorm() / H.values()(i);
    }
    const Scalar most = std::sqrt(lengths) * std::sqrt(forces);
    return most > 0 && is_finite(most) ? falling / most : 0;
  }

  Vector<Scalar> image_, price_, image_change_, price_change_;
  Slope overall_;
  Scalar coupling_ = 0;
  bool started_ = false;
};

/// The curvature of each block of rows: the geometric mean of the two sides' slopes, which is the best
/// penalty if both are lines. On a side that couples the blocks, one block's changes are mostly due to the
/// others, so its slope over all rows stands in.
template <Real Scalar>
class Secants {
 public:
  explicit Secants(Index rows) : x_(rows), y_(rows), curvatures_(Vector<Scalar>::Zero(rows)) {}

  void record_x(const Penalty<Scalar>& H, const Vector<Scalar>& image, const Dense auto& price) {
    x_.record(H, image, price);
  }
  void record_y(const Penalty<Scalar>& H, const Vector<Scalar>& image, const Dense auto& price) {
    y_.record(H, image, price);
  }

  /// For a penalty with other blocks.
  void forget_curvatures() { curvatures_.setZero(); }

  /// To be called once for each block after both records. 0 until something is known.
  Scalar next_curvature(const Penalty<Scalar>& H, Index block) {
    const Scalar latest = latest_curvature(H, block);
    Scalar& curvature = curvatures_(block);
    if (latest <= 0 || !is_finite(latest)) return curvature;
    const bool averages = curvature > 0 && H.blocks() > 1;
    return curvature = averages ? curvature * std::pow(latest / curvature, weight_of_latest) : latest;
  }

 private:
  using Slope = typename Secant<Scalar>::Slope;

  /// Less evidence of coupling may be the error of inexact sub-VIs.
  static constexpr auto least_coupling = Scalar(1e-3);
  /// The curvature stays within this factor of one side's slope, even if the other side is flat or vertical.
  /// A block would pay dearly for more once it reaches a bound, or leaves one.
  static constexpr Scalar widest_ratio = 10;
  /// In a running geometric mean. With more, the blocks at the edge of a bound drive each other on and off
  /// it.
  static constexpr auto weight_of_latest = Scalar(0.25);

  static bool is_proper(const Slope& slope) { return slope > 0 && slope < Secant<Scalar>::vertical; }

  Scalar latest_curvature(const Penalty<Scalar>& H, Index block) const {
    const bool x_couples = x_.coupling() > std::max(least_coupling, y_.coupling());
    const bool y_couples = y_.coupling() > std::max(least_coupling, x_.coupling());
    const Slope x = x_couples ? x_.slope() : x_.slope(H, block);
    const Slope y = y_couples ? y_.slope() : y_.slope(H, block);
    // Only the price moves, at a speed in proportion to β.
    if (x == Secant<Scalar>::vertical && y == x) return widest_ratio * H.values()(block);
    const bool from_y = y_couples || !is_proper(x);
    const Slope base = from_y ? y : x, other = from_y ? x : y;
    if (!base || !is_proper(base)) return 0;
    const Scalar mean = std::sqrt(*base) * std::sqrt(other.value_or(*base));
    return std::clamp(mean, *base / widest_ratio, *base * widest_ratio);
  }

  Secant<Scalar> x_, y_;
  Vector<Scalar> curvatures_;  ///< By block.
};

}  // namespace splitvi::detail

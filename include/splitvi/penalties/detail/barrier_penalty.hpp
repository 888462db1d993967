#pragma once

#include <algorithm>
#include <vector>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// The lengths of a step in the slacks and in the multipliers.
template <Real Scalar>
struct StepLengths {
  Scalar primal = 0, dual = 0;

  Scalar shorter() const { return std::min(primal, dual); }
  StepLengths capped() const { return {std::min<Scalar>(1, primal), std::min<Scalar>(1, dual)}; }
};

/// The rule for the penalties that makes a step an interior-point step. Each finite side of a row of y has a
/// slack s > 0 and a multiplier z > 0, and λ = z_lower − z_upper. Newton's equations for
///
///     ±(y − bound) − s = 0,     sz = μ
///
/// come down to dλ = β(t − dy), where β sums z/(s + δz) over the sides of a row. δ is a small proximal term.
/// It only adds to the vectors that it is handed, so the rule of another cone can serve other rows beside it.
template <Real Scalar>
class BarrierPenalty {
 public:
  using Vec = Vector<Scalar>;
  using Array = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  struct Side {
    int row;
    Scalar sign, bound;  ///< The sign is 1 for a lower bound.
  };

  /// A change of the slacks and multipliers, with the longest steps that keep them positive.
  struct Direction {
    Array ds, dz;
    StepLengths<Scalar> longest;
  };

  /// What a step aims each product sz at.
  using Products = Array;

  void set_sides(const std::vector<Side>& sides) {
    sides_ = sides;
    for (Array* array : {&s_, &z_, &residual_, &weight_, &pull_, &delta_, &inverse_s_, &inverse_z_})
      array->setZero(size());
  }

  Index size() const { return static_cast<Index>(sides_.size()); }
  const Side& side(Index k) const { return sides_[static_cast<std::size_t>(k)]; }

  /// Whether a row with no side is held by a cone.
  static bool covers(Index /*row*/) { return false; }

  /// Workspaces of the right size.
  Products products() const { return Array::Zero(size()); }
  Direction direction() const { return {products(), products(), {}}; }

  Scalar mu() const { return size() == 0 ? 0 : (s_ * z_).mean(); }

  /// Moves a guess of y and λ well inside, by at least a length and a force.
  void start(const Vec& y, const Vec& lambda, Scalar length, Scalar force) {
    if (size() == 0) return;
    for (Index k = 0; k < size(); ++k) {
      s_(k) = side(k).sign * (y(side(k).row) - side(k).bound);
      z_(k) = side(k).sign * lambda(side(k).row);
    }
    const Scalar slack = std::max(length, -s_.minCoeff()), multiplier = std::max(force, z_.abs().maxCoeff());
    s_ = s_.max(Scalar(0)) + slack;
    // A side that is far away, as a stand-in for infinity is, must not set μ.
    z_ = (z_.max(Scalar(0)) + multiplier).min(10 * slack * multiplier / s_);
  }

  /// Adds the multipliers of the sides to those of their rows.
  void add_multipliers(Vec& lambda) const {
    for (Index k = 0; k < size(); ++k) lambda(side(k).row) += side(k).sign * z_(k);
  }

  /// Adds β at the point y to `penalties`, for the δ of each row. Raises `violations` to the sides'
  /// residuals. If `elastic`, the proximal term is centred on z = 0, so that a side gives way by δz.
  void linearise(const Vec& y, const Vec& delta, bool elastic, Vec& penalties, Vec& violations) {
    for (Index k = 0; k < size(); ++k) delta_(k) = delta(side(k).row);
    weight_ = z_ / (s_ + delta_ * z_);
    inverse_s_ = s_.inverse();
    inverse_z_ = z_.inverse();
    for (Index k = 0; k < size(); ++k) {
      const auto [row, sign, bound] = side(k);
      residual_(k) = sign * (y(row) - bound) - s_(k) + (elastic ? delta_(k) * z_(k) : 0);
      violations(row) = std::max(violations(row), std::abs(residual_(k)) - 4 * epsilon<Scalar> * s_(k));
      penalties(row) += weight_(k);
    }
  }

  /// Adds βt to `pulls`, for a step that is to take each product sz to its entry of `products`.
  void aim(const Array& products, Vec& pulls) {
    pull_ = weight_ * (products * inverse_z_ - s_ - residual_);
    for (Index k = 0; k < size(); ++k) pulls(side(k).row) += side(k).sign * pull_(k);
  }

  /// The direction that goes with dy, for the latest aim.
  void follow(const Vec& dy, Direction& direction) const {
    for (Index k = 0; k < size(); ++k) direction.ds(k) = side(k).sign * dy(side(k).row);
    direction.dz = pull_ - weight_ * direction.ds;
    direction.ds += residual_ + delta_ * direction.dz;
    const auto longest = [&](const auto& relative) {
      return size() == 0 ? longest_step : 1 / std::max(1 / longest_step, -relative.minCoeff());
    };
    direction.longest = {longest(direction.ds * inverse_s_), longest(direction.dz * inverse_z_)};
  }

  Scalar mu_after(const Direction& direction, StepLengths<Scalar> lengths) const {
    return ((s_ + lengths.primal * direction.ds) * (z_ + lengths.dual * direction.dz)).mean();
  }

  /// Aims at μ, less a share of the second-order term that the direction would leave.
  void correct(const Direction& direction, Scalar mu, Scalar share, Products& products) const {
    products = mu - share * direction.ds * direction.dz;
  }

  /// What takes a product back to within a factor of 10 of μ.
  static Scalar pull_to_centre(Scalar product, Scalar mu) {
    return std::max(std::clamp(product, mu / 10, 10 * mu) - product, -10 * mu);
  }

  /// The rounds of `centre` that pay however cheap the factorisation is.
  static int centrings_needed(const Direction& /*direction*/) { return 0; }

  /// Adds that pull for the products that steps of these lengths would give.
  void centre(const Direction& direction, StepLengths<Scalar> lengths, Scalar mu, Products& products) const {
    for (Index k = 0; k < size(); ++k) {
      products(k) += pull_to_centre(
          (s_(k) + lengths.primal * direction.ds(k)) * (z_(k) + lengths.dual * direction.dz(k)), mu);
    }
  }

  /// Lengths that stop short of the boundary: by a hundredth, or by less where the step lowers μ far.
  StepLengths<Scalar> safe_lengths(const Direction& direction, Scalar mu) const {
    if (size() == 0) return {1, 1};
    const Scalar common = direction.longest.capped().shorter();
    const Scalar fall = mu_after(direction, {common, common}) / mu;
    const Scalar fraction = 1 - std::clamp(fall / 10, least_margin, Scalar(0.01));
    return StepLengths<Scalar>{fraction * direction.longest.primal, fraction * direction.longest.dual}
        .capped();
  }

  /// Tapia's indicator: the slack of an active side falls faster than its multiplier.
  bool looks_active(const Direction& direction, Index k) const {
    return direction.ds(k) * inverse_s_(k) < direction.dz(k) * inverse_z_(k);
  }

  void move(const Direction& direction, StepLengths<Scalar> lengths) {
    s_ += lengths.primal * direction.ds;
    z_ += lengths.dual * direction.dz;
  }

 private:
  /// Any length above 1 leaves room for the margin.
  static constexpr Scalar longest_step = 2;
  static constexpr Scalar least_margin = std::max(Scalar(1e-4), 1000 * epsilon<Scalar>);

  std::vector<Side> sides_;
  Array s_, z_, residual_, weight_, pull_, delta_, inverse_s_, inverse_z_;
};

}  // namespace splitvi::detail

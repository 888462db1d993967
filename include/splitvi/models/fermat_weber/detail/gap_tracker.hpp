#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "splitvi/core/goal.hpp"
#include "splitvi/models/fermat_weber/detail/extended_location.hpp"
#include "splitvi/models/fermat_weber/detail/point_set.hpp"
#include "splitvi/models/fermat_weber/region.hpp"
#include "splitvi/models/fermat_weber/result.hpp"

namespace splitvi::detail::fermat_weber {

/// A problem with what has been proven of it, in scaled units: the best location so far, and a lower bound on
/// the optimum.
///
/// Any λ_i with ‖λ_i‖ ≤ a_i give the minorant f(z) ≥ Σ λ_iᵀ(y − b_i) + Gᵀ(z − y), with G = Σ λ_i. By the
/// triangle inequality W‖y − y*‖ ≤ f(y) + f(y*), so it need only be minimised within D = 2f(y)/W of y.
template <Real Scalar>
class GapTracker {
 public:
  PointSet<Scalar> point_set;
  Region<Scalar> region;
  Index passes = 0;

  bool confined() const { return !region.whole_space(); }

  /// Forgets all that was proven, moves `start` into the region, and chooses the units for a run from it.
  void restart(Coordinates<Scalar>& start) {
    region.project(start.vector());
    point_set.choose_scale(start);
    location_ = start;
    objective_ = infinity<Scalar>;
    lower_ = 0;
  }

  /// Moves y into the region, and returns whether it was outside.
  bool confine(ExtendedLocation<Scalar>& y) {
    if (!confined()) return false;
    projected_ = y.rounded;
    region.project(projected_.vector());
    if (projected_ == y.rounded) return false;
    y.set(projected_);
    return true;
  }

  /// Offers a location in the region. Of two that rounding cannot tell apart, the later is kept.
  void offer(const Coordinates<Scalar>& location, Scalar objective) {
    if (!(objective <= objective_ * (1 + point_set.rounding))) return;
    location_ = location;
    objective_ = objective;
  }

  /// D, for a y in the region with this objective.
  Scalar reach(Scalar objective) const {
    return Scalar(2.001) * objective / point_set.total_weight + point_set.zero_distance;
  }

  /// How far the minorant with this slope can fall from y, inside the region and within `reach` of y.
  ///
  /// With z = P[y − tG] and δ = z − y, the projection's inequality gives Gᵀ(y' − y) ≥ Gᵀδ − ‖δ‖(D − ‖δ‖)/t.
  Scalar fall(const ExtendedLocation<Scalar>& y, const Coordinates<Scalar>& slope, Scalar reach) {
    const Scalar norm = slope.norm(), unconfined = norm * reach;
    if (!confined() || !(unconfined > 0)) return unconfined;
    const Coordinates<Scalar>& step = projected_descent(y, slope, reach / norm);
    const Scalar length = step.norm();
    const Scalar proven =
        -slope.dot(step) + length * (reach - length) * norm / reach + norm * projection_error(y, reach);
    return proven < unconfined ? std::max<Scalar>(proven, 0) : unconfined;
  }

  /// P[y − t·slope] − y, scaled.
  const Coordinates<Scalar>& projected_descent(const ExtendedLocation<Scalar>& y,
                                               const Coordinates<Scalar>& slope, Scalar t) {
    aim_ = y.remainder - t * slope;
    aim_ = y.rounded + aim_ / point_set.length_scale;
    projected_ = aim_;
    region.project(projected_.vector());
    for (Index k = 0; k < aim_.size(); ++k) {
      // A coordinate that the projection leaves alone need not be rounded.
      const Scalar step = opaque(projected_(k) - y.rounded(k)) * point_set.length_scale - y.remainder(k);
      projected_(k) = projected_(k) == aim_(k) ? -t * slope(k) : step;
    }
    return projected_;
  }

  /// The size of the numbers in a projection near y, scaled.
  Scalar magnitude(const ExtendedLocation<Scalar>& y, Scalar reach) const {
    return (point_set.length_scale * y.rounded + y.remainder).norm() +
           region.magnitude() * point_set.length_scale + reach;
  }

  /// Records that the optimum is at least `value`, but for the rounding of sums at a y with this objective.
  void bound_below(Scalar value, Scalar objective) {
    const Scalar proven =
        value - 3 * point_set.rounding * objective - point_set.total_weight * point_set.zero_distance;
    if (proven > lower_) lower_ = proven;
  }

  /// The least gap that rounding allows at y. `pressure` is the force against the region's boundary.
  Scalar resolution(const ExtendedLocation<Scalar>& y, Scalar objective, Scalar pressure) const {
    const Scalar of_sums =
        4 * point_set.rounding * objective + 2 * point_set.total_weight * point_set.zero_distance;
    return confined() ? of_sums + pressure * projection_error(y, reach(objective)) : of_sums;
  }

  const Coordinates<Scalar>& location() const { return location_; }
  Scalar objective() const { return objective_; }

  /// The gap of a location with this objective.
  Scalar gap(Scalar objective) const {
    const Scalar upper =
        objective * (1 + point_set.rounding) + point_set.total_weight * point_set.zero_distance;
    return std::max(upper - lower_, point_set.rounding * objective);
  }

  double relative_gap(Scalar objective) const {
    const Scalar absolute = gap(objective);
    return absolute == 0 ? 0 : static_cast<double>(absolute / objective);
  }

  /// The best location's gap, as `residual` and `relative_residual`.
  Check check() const {
    return {.residual = static_cast<double>(unscaled_gap(objective_)),
            .relative_residual = relative_gap(objective_)};
  }

  /// In the user's units, and rounded up where it underflows.
  Scalar unscaled_gap(Scalar objective) const {
    const Scalar scaled = gap(objective), unscaled = point_set.unscaled_cost(scaled);
    const bool underflows = scaled > 0 && unscaled < std::numeric_limits<Scalar>::min();
    return underflows ? unscaled + std::numeric_limits<Scalar>::denorm_min() : unscaled;
  }

  void describe(splitvi::fermat_weber::Result<Scalar>& result) const {
    location_.copy_to(result.location);
    result.objective = point_set.unscaled_cost(objective_);
    result.gap = unscaled_gap(objective_);
  }

 private:
  /// A projection is taken to be right to a few units in the last place.
  Scalar projection_error(const ExtendedLocation<Scalar>& y, Scalar reach) const {
    return 8 * epsilon<Scalar> * magnitude(y, reach);
  }

  Coordinates<Scalar> location_, aim_, projected_;
  Scalar objective_ = infinity<Scalar>, lower_ = 0;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <cmath>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi::detail {

/// The pivots of a matrix of `SystemShape` are positive on the rows of G and negative on those of D. Where
/// the shape allows it, one that cancellation has wiped out is replaced by the least that rounding could
/// hide. That regularises only the directions that need it, and in no particular units.
class PivotGuard {
 public:
  PivotGuard() = default;
  PivotGuard(Index size, SystemShape shape)
      : first_negative_(size - shape.constraints), lifts_(shape.lift_pivots) {}

  /// `terms` is the sum of the sizes of what was added up to the pivot of this row of K.
  template <Real Scalar>
  Scalar operator()(Scalar pivot, Scalar terms, Index row) const {
    const Scalar sign = row < first_negative_ ? 1 : -1, noise = 16 * epsilon<Scalar> * terms;
    return !lifts_ || sign * pivot >= noise ? pivot : sign * (noise + std::abs(pivot));
  }

 private:
  Index first_negative_ = 0;
  bool lifts_ = false;
};

}  // namespace splitvi::detail

// Derivatives of operators and projections, by finite differences where the user gives none.
#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/side.hpp"

namespace splitvi::detail {

template <Real Scalar>
Scalar difference_step(Scalar length) {
  return std::sqrt(epsilon<Scalar>) * (length > 0 ? length : 1);
}

/// f'(x) by one-sided differences, taken toward the inside of a separable set and away from non-finite
/// values. `probe` and `value` are workspace.
template <AnySide S, Real Scalar>
void difference_jacobian(S& side, const Vector<Scalar>& x, Matrix<Scalar>& jacobian, Vector<Scalar>& probe,
                         Vector<Scalar>& value) {
  const Vector<Scalar>& force = *side.force(x);
  const Scalar length = max_norm(x);
  value.resize(x.size());
  jacobian.setZero(x.size(), x.size());
  for (Index j = 0; j < x.size(); ++j) {
    const Scalar step = difference_step(std::max(std::abs(x(j)), length / 10));
    for (const Scalar offset : {step, -step}) {
      probe = x;
      probe(j) += offset;
      if constexpr (Separable<typename S::SetType>) side.project(probe);
      if (std::abs(probe(j) - x(j)) < step / 2) continue;
      side.evaluate(probe, value);
      if (!value.allFinite()) continue;
      jacobian.col(j) = (value - force) / (probe(j) - x(j));
      break;
    }
  }
}

/// direction = P'(z)·direction, where x = P[z] and the entries of `direction` are at most 1.
template <AnySide S, Real Scalar>
void differentiate_projection(S& side, const Vector<Scalar>& z, const Vector<Scalar>& x,
                              Vector<Scalar>& direction) {
  if constexpr (HasDerivative<typename S::SetType, Scalar>) {
    side.set().derivative(z, direction);
  } else if constexpr (Separable<typename S::SetType>) {
    direction = (z.array() == x.array()).select(direction, Scalar(0));
  } else {
    const Scalar step = difference_step(max_norm(z));
    direction = z + step * direction;
    side.project(direction);
    direction = (direction - x) / step;
  }
}

}  // namespace splitvi::detail

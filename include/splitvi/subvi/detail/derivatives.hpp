// Derivatives of operators and projections, by finite differences where the user gives none.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "splitvi/accuracy/slopes.hpp"

namespace splitvi::detail {

/// f'(x) by differences, taken toward the inside of a box and away from non-finite values. They are central
/// where the problem is ill conditioned. `probe` and `value` are workspace. Returns false if it was
/// interrupted.
template <AnyOracle S, Real Scalar, std::predicate Interrupted>
bool difference_jacobian(S& oracle, const Slopes<Scalar>& slopes, const Vector<Scalar>& x,
                         ColumnMajorMatrix<Scalar>& jacobian, Vector<Scalar>& probe, Vector<Scalar>& value,
                         const Interrupted& interrupted) {
  const Bounds<Scalar>& bounds = oracle.bounds();
  const Vector<Scalar>& force = *oracle.force(x);
  value.resize(x.size());
  jacobian.resize(x.size(), x.size());
  probe = x;
  for (Index j = 0; j < x.size(); probe(j) = x(j), ++j) {
    if (interrupted()) return false;
    const Scalar step = bounds.inward(j, x(j), slopes.difference_step(bounds, j, x(j), force(j)));
    Scalar span = 0;
    std::fill_n(&jacobian(0, j), x.size(), Scalar(0));

    for (const Scalar offset : {step, -step}) {
      probe(j) = bounds.is_box() ? bounds.clamp(j, x(j) + offset) : x(j) + offset;
      if (probe(j) == x(j) || (span != 0 && !slopes.ill_conditioned)) continue;
      oracle.evaluate(probe, value);
      if (!all_finite(value)) continue;
      value -= force;
      add_multiple(&jacobian(0, j), std::copysign(Scalar(1), offset), value.data(), x.size());
      span += std::abs(probe(j) - x(j));
    }
    if (span > 0) jacobian.col(j) /= span;
  }
  return true;
}

/// What stands in for an entry of a Jacobian that is not finite, as that of √x is at 0.
template <Real Scalar>
Scalar finite_entry(const Slopes<Scalar>& slopes, Index i, Index j, Scalar entry) {
  return is_finite(entry) ? entry : i == j ? slopes.values()(j) : 0;
}

/// direction = P'(z)·direction, where x = P[z] is the backward step of these `steps`.
template <AnyOracle S, Real Scalar>
void differentiate_projection(S& oracle, const Vector<Scalar>& z, const Vector<Scalar>& x,
                              const Vector<Scalar>& steps, Vector<Scalar>& direction) {
  if (oracle.bounds().is_box() && !S::composite) {
    for (Index j = 0; j < x.size(); ++j) {
      if (oracle.bounds().clamp(j, z(j)) != z(j) || oracle.bounds().holds(j, z(j), 0)) direction(j) = 0;
    }
  } else if constexpr (HasDerivative<typename S::SetType, Scalar> && !S::composite) {
    oracle.set().derivative(z, direction);
  } else if (const Scalar size = max_norm(direction); size > 0) {
    const Scalar length = max_norm(z) > 0 ? max_norm(z) : 1;
    const Scalar step = std::sqrt(epsilon<Scalar>) * length / size;
    for (Index j = 0; j < z.size(); ++j) direction(j) = z(j) + step * direction(j);
    oracle.backward(direction, steps);
    direction -= x;
    direction /= step;
  }
}

}  // namespace splitvi::detail

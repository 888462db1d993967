// Sizes of maps and operators, for scaling and step lengths.
#pragma once

#include <cmath>
#include <concepts>

#include "splitvi/core/detail/block_oracle.hpp"
#include "splitvi/core/random.hpp"

namespace splitvi::detail {

/// The 2-norm of each row. Without entries it is estimated from E[(Az)_i²] = ‖A_i‖² for normal z.
template <Real Scalar, LinearMap<Scalar> A>
Vector<Scalar> row_norms(const A& map) {
  Vector<Scalar> squares = Vector<Scalar>::Zero(map.rows());
  if constexpr (HasEntries<A, Scalar>) {
    for_each_entry<Scalar>(map, [&](Index i, Index /*j*/, Scalar value) { squares(i) += value * value; });
  } else {
    constexpr int samples = 16;
    Random random(1);
    Vector<Scalar> image(map.rows());
    for (int sample = 0; sample < samples; ++sample) {
      multiply(map, random.normal_vector<Scalar>(map.cols()), image);
      squares += image.cwiseAbs2() / samples;
    }
  }
  return squares.cwiseSqrt();
}

/// A start for the power method. Its mean is not zero, as the leading direction often has one sign.
template <Real Scalar>
Vector<Scalar> power_start(Index size) {
  return scattered_from(Scalar(-0.25), size);
}

/// The largest eigenvalue of a positive semidefinite product, from below, by the power method. `direction` is
/// its start, and is left for the next call.
template <Real Scalar, std::invocable<const Vector<Scalar>&, Vector<Scalar>&> Product>
Scalar largest_eigenvalue(const Product& product, Vector<Scalar>& direction, Vector<Scalar>& image,
                          int rounds) {
  Scalar estimate = 0;
  for (int round = 0; round < rounds && direction.size() > 0; ++round) {
    direction /= safe_norm(direction);
    product(direction, image);
    const Scalar before = estimate;
    estimate = safe_norm(image);
    if (!is_finite(estimate) || estimate == 0) break;
    direction.swap(image);
    if (std::abs(estimate - before) <= Scalar(1e-5) * estimate) break;
  }
  return estimate;
}

template <Real Scalar, std::invocable<const Vector<Scalar>&, Vector<Scalar>&> Product>
Scalar largest_eigenvalue(const Product& product, Index size) {
  Vector<Scalar> direction = power_start<Scalar>(size), image(size);
  return largest_eigenvalue(product, direction, image, 200);
}

/// ‖A‖₂, from below.
template <Real Scalar, LinearMap<Scalar> A>
Scalar spectral_norm(const A& map) {
  Vector<Scalar> rows(map.rows());
  const auto gram = [&](const Vector<Scalar>& x, Vector<Scalar>& out) {
    multiply(map, x, rows);
    multiply_transpose(map, rows, out);
  };
  return std::sqrt(largest_eigenvalue<Scalar>(gram, map.cols()));
}

/// A force over a length that is typical of f within `length` of x: its secant slope, or ‖f‖/length where f
/// is nearly constant. It is zero if f is.
template <AnyOracle S, Real Scalar>
Scalar typical_slope(S& oracle, const Vector<Scalar>& x, Scalar length) {
  if (S::zero || x.size() == 0) return 0;
  Vector<Scalar> other = x + length * (2 * scattered<Scalar>(x.size()).array() - Scalar(0.5)).matrix();
  Vector<Scalar> change(x.size());
  Scalar slope = 0;
  if constexpr (S::callable) {
    oracle.project(other);
    oracle.evaluate(other, change);
    const Vector<Scalar>& force = *oracle.force(x);
    const Scalar secant = other == x ? 0 : safe_norm(change - force) / safe_norm(other - x);
    const Scalar level = safe_norm(force) / (length * std::sqrt(static_cast<Scalar>(x.size())));
    slope = std::max(secant, secant < level / 1000 ? level / 10 : 0);
  } else {
    // Seeks the step at which the resolvent moves the point by about a quarter of its offset.
    slope = 1;
    for (int round = 0; round < 30; ++round) {
      change = other;
      oracle.f().resolvent(change, 1 / slope);
      const Scalar moved = safe_norm(change - other) / safe_norm(other - x);
      if (moved > Scalar(0.2) && moved < Scalar(0.3)) return slope / 4;
      slope *= std::max(4 * moved, Scalar(1e-3));
      if (!(slope > 1e-30 && slope < 1e30)) break;
    }
    slope = 0;
  }
  return detail::is_finite(slope) ? slope : 0;
}

}  // namespace splitvi::detail

// Short polynomials for the functions that have no vector instruction, derived while compiling.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include "splitvi/core/types.hpp"

namespace splitvi::detail::simd {

/// The first `terms` coefficients of a polynomial that is nearly the best on [0, end] for a power series with
/// c_0 = 1 and c_k = ratio(k)·c_{k−1}. Chebyshev's economisation removes the highest power again and again,
/// by the multiple of T_k(2z/end − 1) that shares it.
template <Real Scalar, std::size_t terms, std::invocable<long double> Ratio>
constexpr std::array<Scalar, terms> economised(Ratio ratio, long double end) {
  constexpr std::size_t degree = terms + 12;
  std::array<long double, degree + 1> series{1};
  for (std::size_t k = 1; k <= degree; ++k) series[k] = series[k - 1] * ratio(static_cast<long double>(k));
  for (std::size_t top = degree; top >= terms; --top) {
    const auto n = static_cast<long double>(top);
    long double coefficient = series[top];
    for (std::size_t power = top; power > 0; --power) {
      const auto k = static_cast<long double>(power);
      coefficient *= -end * k * (2 * k - 1) / (2 * (n + k - 1) * (n - k + 1));
      series[power - 1] -= coefficient;
    }
  }
  std::array<Scalar, terms> kept{};
  for (std::size_t k = 0; k < terms; ++k) kept[k] = static_cast<Scalar>(series[k]);
  return kept;
}

// Each is a polynomial in x². In `double` it is right to the rounding, and in `float`, which serves rough
// passes, to 1e-5.

/// sin(x)/x for |x| ≤ π/2.
template <Real Scalar>
inline constexpr auto sine_series = economised<Scalar, std::same_as<Scalar, float> ? 4 : 8>(
    [](long double k) { return -1 / (2 * k * (2 * k + 1)); }, 2.4675L);

/// cos(x) for |x| ≤ π/2.
template <Real Scalar>
inline constexpr auto cosine_series = economised<Scalar, std::same_as<Scalar, float> ? 4 : 9>(
    [](long double k) { return -1 / (2 * k * (2 * k - 1)); }, 2.4675L);

/// arcsin(x)/x for |x| ≤ sin(π/8).
template <Real Scalar>
inline constexpr auto arcsine_series = economised<Scalar, std::same_as<Scalar, float> ? 3 : 11>(
    [](long double k) { return (2 * k - 1) * (2 * k - 1) / (2 * k * (2 * k + 1)); }, 0.1465L);

}  // namespace splitvi::detail::simd

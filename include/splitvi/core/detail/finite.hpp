// Tests for NaN and infinity that hold under -ffast-math too, where the compiler assumes that there are none.
#pragma once

#include <Eigen/Core>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "splitvi/core/detail/prerequisites.hpp"

namespace splitvi::detail {

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || \
    defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST)
inline constexpr bool fast_math = true;
#else
inline constexpr bool fast_math = false;
#endif

/// The value itself, with its origin hidden from the optimiser, which therefore cannot cancel (a + b) − a.
template <class T>
  requires std::is_arithmetic_v<T>
T opaque(T value) {
  if constexpr (fast_math) {
    const volatile T hidden = value;
    return hidden;
  } else {
    return value;
  }
}

/// The bits of |value|, which order as the values do, with NaN above infinity.
inline std::uint64_t magnitude_bits(double value) {
  return opaque(std::bit_cast<std::uint64_t>(value)) << 1U;
}

inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7FF} << 53U;

template <std::floating_point Scalar>
bool is_nan(Scalar value) {
  if constexpr (fast_math) return magnitude_bits(static_cast<double>(value)) > infinity_bits;
  return std::isnan(value);
}

/// Under -ffast-math a `long double` beyond the range of `double` counts as infinite.
template <std::floating_point Scalar>
bool is_finite(Scalar value) {
  if constexpr (fast_math) return magnitude_bits(static_cast<double>(value)) < infinity_bits;
  return std::isfinite(value);
}

template <std::floating_point Scalar>
bool is_infinite(Scalar value) {
  return !is_finite(value) && !is_nan(value);
}

/// Neither zero, subnormal, infinite nor NaN.
template <std::floating_point Scalar>
bool is_normal(Scalar value) {
  return is_finite(value) && std::abs(value) >= std::numeric_limits<Scalar>::min();
}

/// The order in which a NaN wins a maximum. Under -ffast-math a comparison with one may say anything.
template <std::floating_point Scalar>
bool exceeds(Scalar value, Scalar maximum) {
  return is_nan(value) || (!is_nan(maximum) && value > maximum);
}

template <class Derived>
  requires std::floating_point<typename Derived::Scalar>
bool all_finite(const Eigen::DenseBase<Derived>& values) {
  using Scalar = typename Derived::Scalar;
  if constexpr (fast_math) {
    return values.derived().unaryExpr([](Scalar value) { return is_finite(value); }).all();
  } else {
    // 0·v sums to zero unless an entry is NaN or infinite, and it vectorises.
    return (Scalar(0) * values.derived().array()).sum() == 0;
  }
}

}  // namespace splitvi::detail

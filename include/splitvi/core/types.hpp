#pragma once

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <limits>
#include <type_traits>

#include "splitvi/core/detail/finite.hpp"

namespace splitvi {

using Index = Eigen::Index;

/// `float`, `double` or `long double`.
template <class T>
concept Real = std::floating_point<T>;

template <Real Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

template <Real Scalar>
using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

namespace detail {
template <class Derived>
void as_dense(const Eigen::DenseBase<Derived>&);
}  // namespace detail

/// A dense Eigen matrix, vector, view or expression.
template <class T>
concept Dense = requires(const T& value) { detail::as_dense(value); };

namespace detail {

template <Real Scalar>
inline constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();

template <Real Scalar>
inline constexpr Scalar epsilon = std::numeric_limits<Scalar>::epsilon();

template <Real Scalar>
inline constexpr Scalar not_a_number = std::numeric_limits<Scalar>::quiet_NaN();

/// ‖v‖∞: zero for an empty vector, and NaN if any entry is NaN.
template <Dense V>
typename V::Scalar max_norm(const V& v) {
  if (v.size() == 0) return 0;
  const typename V::Scalar sum = v.cwiseAbs().sum();
  return is_nan(sum) ? sum : v.cwiseAbs().maxCoeff();
}

/// ‖v‖₂, also where the squares overflow or underflow.
template <Dense V>
typename V::Scalar safe_norm(const V& v) {
  using Scalar = typename V::Scalar;
  const Scalar squared = v.squaredNorm();
  if (is_finite(squared) && squared > std::numeric_limits<Scalar>::min() / epsilon<Scalar>) {
    return std::sqrt(squared);
  }
  const Scalar largest = max_norm(v);
  return is_finite(largest) && largest > 0 ? largest * (v / largest).norm() : largest;
}

}  // namespace detail
}  // namespace splitvi

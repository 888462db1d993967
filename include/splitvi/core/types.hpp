#pragma once

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <limits>
#include <type_traits>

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
  using Scalar = typename V::Scalar;
  if (v.size() == 0) return 0;
  // 0·v sums to zero unless an entry is NaN or infinite, and vectorises where a NaN-aware maximum does not.
  if ((Scalar(0) * v.array()).sum() == 0) return v.array().abs().maxCoeff();
  return v.array().abs().sum();
}

/// ‖v‖₂, also where the squares overflow or underflow.
template <Dense V>
typename V::Scalar safe_norm(const V& v) {
  using Scalar = typename V::Scalar;
  const Scalar squared = v.squaredNorm();
  if (squared > std::numeric_limits<Scalar>::min() / epsilon<Scalar> && squared < infinity<Scalar>) {
    return std::sqrt(squared);
  }
  const Scalar largest = max_norm(v);
  return largest > 0 && largest < infinity<Scalar> ? largest * (v / largest).norm() : largest;
}

}  // namespace detail
}  // namespace splitvi

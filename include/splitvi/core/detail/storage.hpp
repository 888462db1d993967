#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "splitvi/core/concepts.hpp"

namespace splitvi::detail {

template <class T>
inline constexpr bool is_view = false;

template <class T, int Alignment, class Stride>
inline constexpr bool is_view<Eigen::Map<T, Alignment, Stride>> = true;

template <class T>
inline constexpr bool is_reference = false;

template <EigenMatrix T>
inline constexpr bool is_reference<std::reference_wrapper<T>> = true;

template <class Derived>
void as_eigen(const Eigen::EigenBase<Derived>&);

template <EigenMatrix T>
auto view_of(const T& matrix) {
  static_assert(std::same_as<T, typename T::PlainObject>, "splitvi: std::cref takes a plain Eigen matrix");
  if constexpr (Dense<T>) {
    return Eigen::Map<const T>(matrix.data(), matrix.rows(), matrix.cols());
  } else {
    return Eigen::Map<const T>(matrix.rows(), matrix.cols(), matrix.nonZeros(), matrix.outerIndexPtr(),
                               matrix.innerIndexPtr(), matrix.valuePtr(), matrix.innerNonZeroPtr());
  }
}

/// What the library keeps of a matrix or map. `Eigen::Map` and `std::cref` stay views; every other Eigen
/// object is evaluated, so that no expression or temporary dangles.
template <class Given>
auto store(Given&& given) {
  using T = std::remove_cvref_t<Given>;
  if constexpr (is_reference<T>) {
    return view_of(given.get());
  } else if constexpr (is_view<T> || !requires { as_eigen(given); }) {
    return T(std::forward<Given>(given));
  } else if constexpr (Dense<T>) {
    return Matrix<typename T::Scalar>(std::forward<Given>(given));
  } else if constexpr (Sparse<T>) {
    return Eigen::SparseMatrix<typename T::Scalar>(std::forward<Given>(given));
  } else if constexpr (std::derived_from<T, Eigen::DiagonalBase<T>>) {
    return Eigen::SparseMatrix<typename T::Scalar>(given);
  } else if constexpr (requires {
                         { given.matrix() } -> Sparse;
                       }) {
    return Eigen::SparseMatrix<typename T::Scalar>(given);
  } else {
    return Matrix<typename T::Scalar>(given);
  }
}

template <class Given>
using Stored = decltype(store(std::declval<Given>()));

/// A row or column of numbers, as a column.
template <Real Scalar, Dense V>
Vector<Scalar> to_vector(std::string_view name, const V& values) {
  static_assert(std::same_as<typename V::Scalar, Scalar>,
                "splitvi: all data of a problem need one scalar type");
  if (values.rows() > 1 && values.cols() > 1) {
    reject(name, " is ", values.rows(), " by ", values.cols(), ", but must be a vector");
  }
  const auto& plain = values.eval();
  Vector<Scalar> vector(plain.size());
  std::copy_n(plain.data(), plain.size(), vector.data());
  return vector;
}

template <Real Scalar, Dense V>
Vector<Scalar> to_finite_vector(std::string_view name, const V& values) {
  Vector<Scalar> vector = to_vector<Scalar>(name, values);
  require_finite(name, vector);
  return vector;
}

template <class... Parts>
struct FirstScalar {
  using Type = double;
};

template <class First, class... Rest>
struct FirstScalar<First, Rest...> : FirstScalar<Rest...> {};

template <class First, class... Rest>
  requires Real<typename First::Scalar>
struct FirstScalar<First, Rest...> {
  using Type = typename First::Scalar;
};

/// The `Scalar` of the first part that names one, or double.
template <class... Parts>
using ScalarOf = typename FirstScalar<Parts...>::Type;

}  // namespace splitvi::detail

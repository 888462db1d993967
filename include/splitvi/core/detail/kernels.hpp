// Vector operations that are compiled once for each scalar type.
//
// Each distinct Eigen expression costs every user's build about a tenth of a second. So the generic solver
// keeps to these kernels and to a few shapes on plain vectors (a ± b, a∘b, a/b, and their norms), and writes
// any other formula as a loop.
#pragma once

#include <algorithm>
#include <concepts>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// A matrix whose columns are `Contiguous`, whatever Eigen's default order.
template <Real Scalar>
using ColumnMajorMatrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

/// A few entries that stay in registers.
template <Real Scalar>
using Strip = Eigen::Matrix<Scalar, 8, 1>;

/// A vector, a segment of one, or a column of a `ColumnMajorMatrix`.
template <class V>
concept Contiguous = Dense<V> && V::ColsAtCompileTime == 1 && V::InnerStrideAtCompileTime == 1;

template <Real Scalar>
EIGEN_DONT_INLINE Scalar dot(const Scalar* a, const Scalar* b, Index size) {
  using View = Eigen::Map<const Vector<Scalar>>;
  return View(a, size).cwiseProduct(View(b, size)).sum();
}

/// aᵀb.
template <Contiguous A, Contiguous B>
typename A::Scalar dot(const A& a, const B& b) {
  eigen_assert(a.size() == b.size());
  return dot(a.data(), b.data(), a.size());
}

template <Real Scalar>
EIGEN_DONT_INLINE void add_multiple(Scalar* y, Scalar factor, const Scalar* x, Index size) {
  constexpr Index width = Strip<Scalar>::SizeAtCompileTime;
  Index i = 0;
  for (; i + width <= size; i += width) Strip<Scalar>::Map(y + i) += factor * Strip<Scalar>::Map(x + i);
  for (; i < size; ++i) y[i] += factor * x[i];
}

/// y += factor·x.
template <Real Scalar, Contiguous X>
void add_multiple(Vector<Scalar>& y, std::type_identity_t<Scalar> factor, const X& x) {
  eigen_assert(y.size() == x.size());
  add_multiple(y.data(), factor, x.data(), y.size());
}

/// y += a∘b.
template <Real Scalar>
EIGEN_DONT_INLINE void add_entrywise_product(Vector<Scalar>& y, const Vector<Scalar>& a,
                                             const Vector<Scalar>& b) {
  y += a.cwiseProduct(b);
}

/// Column j = v.
template <Real Scalar>
void set_column(ColumnMajorMatrix<Scalar>& matrix, Index j, const Vector<Scalar>& v) {
  eigen_assert(v.size() == matrix.rows());
  std::copy_n(v.data(), v.size(), matrix.col(j).data());
}

/// whole = (a, b).
template <Real Scalar>
void stack(const Vector<Scalar>& a, const Vector<Scalar>& b, Vector<Scalar>& whole) {
  whole.resize(a.size() + b.size());
  std::copy_n(b.data(), b.size(), std::copy_n(a.data(), a.size(), whole.data()));
}

/// (a, b) = whole.
template <Real Scalar>
void unstack(const Vector<Scalar>& whole, Vector<Scalar>& a, Vector<Scalar>& b) {
  eigen_assert(whole.size() == a.size() + b.size());
  std::copy_n(whole.data(), a.size(), a.data());
  std::copy_n(whole.data() + a.size(), b.size(), b.data());
}

template <Real Scalar>
EIGEN_DONT_INLINE Vector<Scalar> filled(Index size, std::type_identity_t<Scalar> value) {
  return Vector<Scalar>::Constant(size, value);
}

/// Whether a = b, for vectors of one size.
template <Real Scalar>
bool same(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  eigen_assert(a.size() == b.size());
  return std::equal(a.data(), a.data() + a.size(), b.data());
}

}  // namespace splitvi::detail

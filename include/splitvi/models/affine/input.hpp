// Turns what a user passes into checked sparse matrices and vectors.
#pragma once

#include <algorithm>
#include <string_view>

#include "splitvi/core/detail/require.hpp"
#include "splitvi/linear/detail/sparse_algebra.hpp"
#include "splitvi/models/affine/settings.hpp"

namespace splitvi::affine {

/// A dense or sparse Eigen matrix, view or expression. It is copied.
template <class T>
concept AnyMatrix = Real<typename T::Scalar> && requires(const T& matrix) {
  { matrix.derived().rows() } -> std::convertible_to<Index>;
};

template <class T, class Scalar>
concept MatrixOf = AnyMatrix<T> && std::same_as<typename T::Scalar, Scalar>;

/// Whether there are nonzeros off the diagonal, and all on one side of it. See `Triangle`.
template <Real Scalar>
bool is_one_triangle(const Eigen::SparseMatrix<Scalar>& M) {
  bool above = false, below = false;
  for (Index j = 0; j < M.cols(); ++j) {
    for (typename Eigen::SparseMatrix<Scalar>::InnerIterator entry(M, j); entry; ++entry) {
      if (entry.row() != j && entry.value() != 0) (entry.row() < j ? above : below) = true;
    }
    if (above && below) return false;
  }
  return above != below;
}

}  // namespace splitvi::affine

namespace splitvi::detail::affine {

using splitvi::affine::MatrixOf;
using splitvi::affine::Settings;
using splitvi::affine::Triangle;

/// A compressed copy with sorted columns. A sparse matrix keeps its stored zeros.
template <Real Scalar, MatrixOf<Scalar> T>
Sparse<Scalar> to_sparse(std::string_view name, const T& matrix) {
  Sparse<Scalar> copy;
  if constexpr (Dense<T>) {
    require_finite(name, matrix.eval());
    copy = matrix.eval().sparseView(0, 0);
  } else if constexpr (std::derived_from<T, Eigen::TriangularBase<T>> && requires {
                         requires Dense<std::remove_cvref_t<decltype(matrix.nestedExpression())>>;
                       }) {
    return to_sparse<Scalar>(name, Matrix<Scalar>(matrix));
  } else if constexpr (
      requires { matrix.toDenseMatrix(); } && !requires { matrix.diagonal().asDiagonal(); }) {
    return to_sparse<Scalar>(name, matrix.toDenseMatrix());
  } else {
    copy = matrix;
    copy.makeCompressed();
    bool sorted = true;
    for (Index j = 0; j < copy.cols() && sorted; ++j) {
      sorted = std::is_sorted(copy.innerIndexPtr() + copy.outerIndexPtr()[j],
                              copy.innerIndexPtr() + copy.outerIndexPtr()[j + 1]);
    }
    if (!sorted) copy = Eigen::SparseMatrix<Scalar, Eigen::RowMajor>(copy);
  }
  copy.makeCompressed();
  for_each_stored(copy, [&](int i, int j, int p) {
    const Scalar value = copy.valuePtr()[p];
    if (!is_finite(value)) reject(name, "(", i, ", ", j, ") is ", value, ", but must be finite");
  });
  return copy;
}

/// The whole of a square M, read as `triangle` says.
template <Real Scalar, MatrixOf<Scalar> T>
Sparse<Scalar> read_operator(const T& matrix, Triangle triangle) {
  Sparse<Scalar> M = to_sparse<Scalar>("M", matrix);
  if (M.rows() != M.cols()) reject("M is ", M.rows(), " by ", M.cols(), ", but must be square");
  if (triangle == Triangle::as_given || !splitvi::affine::is_one_triangle(M)) return M;
  if (triangle == Triangle::reject) {
    reject(
        "M has entries on only one side of its diagonal: set Settings::triangle to Triangle::mirror if it ",
        "is half of a symmetric matrix, or to Triangle::as_given if it is the whole matrix");
  }
  Sparse<Scalar> whole = combine(1, M, 1, transposed(M));
  for_each_stored(whole, [&](int i, int j, int p) { whole.valuePtr()[p] /= Scalar(i == j ? 2 : 1); });
  return whole;
}

/// Checks the bounds, and takes those of size 1e19 or more as missing.
template <Real Scalar>
void normalise_bounds(Vector<Scalar>& l, Vector<Scalar>& u, Index rows) {
  require_size("l", l.size(), rows);
  require_size("u", u.size(), rows);
  const auto huge = static_cast<Scalar>(1e19);
  for (Index i = 0; i < rows; ++i) {
    if (is_nan(l(i)) || l(i) >= huge)
      reject("l(", i, ") is ", l(i), ", but must be a number below 1e19, or -infinity");
    if (is_nan(u(i)) || u(i) <= -huge)
      reject("u(", i, ") is ", u(i), ", but must be a number above -1e19, or infinity");
    if (l(i) > u(i)) reject("l(", i, ") is ", l(i), ", but must be at most u(", i, "), which is ", u(i));
    if (l(i) <= -huge) l(i) = -no_bound<Scalar>;
    if (u(i) >= huge) u(i) = no_bound<Scalar>;
  }
}

}  // namespace splitvi::detail::affine

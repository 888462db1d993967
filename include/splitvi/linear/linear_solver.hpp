// What a solver of sparse linear systems is.
#pragma once

#include <Eigen/SparseCore>
#include <concepts>

#include "splitvi/core/detail/deadline.hpp"
#include "splitvi/core/types.hpp"

namespace splitvi {

/// The matrices of a `LinearSolver` are compressed, and store both triangles and the whole diagonal:
///
///     K = [G  Cᵀ]    G + Gᵀ positive definite, D diagonal and positive
///         [C  −D]
///
/// Such a matrix can be factorised in any order, without pivoting.
struct SystemShape {
  bool symmetric = true;  ///< Whether G = Gᵀ.
  Index constraints = 0;  ///< The rows of C.
  /// Whether a pivot that rounding has wiped out may be replaced, because the caller corrects the solution.
  bool lift_pivots = false;
};

/// - `analyze(K, shape)` reads the pattern, which stays the same from then on.
/// - `factorize(K)` reads the values, and returns false if rounding broke the factorisation.
/// - `solve(b, x, accuracy)` fills x, which has b's size. An iterative method may stop at that relative
///   residual.
/// - `factor_work()` and `solve_work()` estimate the cost of a factorisation and of the latest solve, in
///   entries of a sparse product. They are counts, so decisions that rest on them repeat.
///
/// Optional: `method()`, a name for the result, and `iterative()`, true if a solve's work grows with the
/// condition number.
template <class T, class Scalar>
concept LinearSolver =
    std::movable<T> && requires(T& solver, const Eigen::SparseMatrix<Scalar>& K, SystemShape shape,
                                const Vector<Scalar>& b, Vector<Scalar>& x, Scalar accuracy) {
      solver.analyze(K, shape);
      { solver.factorize(K) } -> std::same_as<bool>;
      solver.solve(b, x, accuracy);
      { solver.factor_work() } -> std::convertible_to<double>;
      { solver.solve_work() } -> std::convertible_to<double>;
    };

namespace detail {

using Indices = Eigen::VectorXi;

/// The type of long sums: at least a double.
template <Real Scalar>
using Wide = std::common_type_t<Scalar, double>;

/// Calls `visit(row, column, position)` for each entry of a compressed matrix, column by column.
template <Real Scalar, std::invocable<int, int, int> Visit>
void for_each_stored(const Eigen::SparseMatrix<Scalar>& K, const Visit& visit) {
  const int* starts = K.outerIndexPtr();
  const int* rows = K.innerIndexPtr();
  for (int j = 0; j < K.cols(); ++j) {
    for (int p = starts[j]; p < starts[j + 1]; ++p) visit(rows[p], j, p);
  }
}

/// y = Kᵀx for a compressed matrix. Eigen's own product would start threads that nobody asked for.
template <Real Scalar>
void dot_columns(const Eigen::SparseMatrix<Scalar>& K, const Scalar* x, Scalar* y) {
  const int* starts = K.outerIndexPtr();
  const int* rows = K.innerIndexPtr();
  const Scalar* values = K.valuePtr();
  for (Index j = 0; j < K.cols(); ++j) {
    Wide<Scalar> even = 0, odd = 0;
    int p = starts[j];
    for (const int end = starts[j + 1]; p + 1 < end; p += 2) {
      even += Wide<Scalar>{values[p]} * x[rows[p]];
      odd += Wide<Scalar>{values[p + 1]} * x[rows[p + 1]];
    }
    if (p < starts[j + 1]) even += Wide<Scalar>{values[p]} * x[rows[p]];
    y[j] = static_cast<Scalar>(even + odd);
  }
}

template <Real Scalar>
void dot_columns(const Eigen::SparseMatrix<Scalar>& K, const Vector<Scalar>& x, Vector<Scalar>& y) {
  y.resize(K.cols());
  dot_columns(K, x.data(), y.data());
}

}  // namespace detail
}  // namespace splitvi

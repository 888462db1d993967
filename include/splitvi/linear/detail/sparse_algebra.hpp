// Sums, transposes and tests of symmetry for the matrices of an affine problem.
#pragma once

#include <cmath>
#include <limits>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi::detail::affine {

template <Real Scalar>
using Sparse = Eigen::SparseMatrix<Scalar>;

template <Real Scalar>
Sparse<Scalar> sparse_identity(Index size) {
  Sparse<Scalar> identity(size, size);
  identity.setIdentity();
  return identity;
}

/// a·X + b·Y on the union of the patterns.
template <Real Scalar>
Sparse<Scalar> combine(double a, const Sparse<Scalar>& X, double b, const Sparse<Scalar>& Y) {
  return static_cast<Scalar>(a) * X + static_cast<Scalar>(b) * Y;
}

template <Real Scalar>
Sparse<Scalar> transposed(const Sparse<Scalar>& X) {
  return X.transpose();
}

/// Whether M equals its transpose, stored zeros too. It is the common case, and this finds it without a copy.
template <Real Scalar>
bool is_own_transpose(const Sparse<Scalar>& M) {
  const int *starts = M.outerIndexPtr(), *rows = M.innerIndexPtr();
  // Each entry below the diagonal claims the next one of its row's column, until none above is left.
  Indices next = Eigen::Map<const Indices>(starts, M.cols());
  for (int j = 0; j < M.cols(); ++j) {
    for (int p = next(j); p < starts[j + 1]; ++p) {
      if (rows[p] == j) continue;
      const int mirror = next(rows[p])++;
      if (rows[p] < j || mirror >= starts[rows[p] + 1] || rows[mirror] != j ||
          M.valuePtr()[mirror] != M.valuePtr()[p])
        return false;
    }
  }
  return true;
}

template <Real Scalar>
Sparse<Scalar> symmetric_part(const Sparse<Scalar>& M) {
  return is_own_transpose(M) ? M : combine(0.5, M, 0.5, transposed(M));
}

/// Whether |M_ij − M_ji| is everywhere within the rounding of √|M_ii M_jj|.
template <Real Scalar>
bool is_symmetric(const Sparse<Scalar>& M) {
  if (is_own_transpose(M)) return true;
  const Sparse<Scalar> skew = combine(1, M, -1, transposed(M));
  const Vector<Scalar> size = Vector<Scalar>(M.diagonal()).cwiseAbs().cwiseSqrt();
  bool symmetric = true;
  for_each_stored(skew, [&](int i, int j, int p) {
    if (std::abs(skew.valuePtr()[p]) > 16 * epsilon<Scalar> * size(i) * size(j)) symmetric = false;
  });
  return symmetric;
}

/// Stands for a missing bound. Unlike infinity, it means the same under -ffast-math.
template <Real Scalar>
inline constexpr Scalar no_bound = std::numeric_limits<Scalar>::max();

}  // namespace splitvi::detail::affine

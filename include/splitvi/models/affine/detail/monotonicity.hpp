#pragma once

#include "splitvi/core/random.hpp"
#include "splitvi/linear/automatic_solver.hpp"
#include "splitvi/models/affine/input.hpp"

namespace splitvi::detail::affine {

/// Rejects an M whose symmetric part S is clearly indefinite. Data are often rounded to a few digits, so each
/// S_ii is first raised by 10⁻⁴ of itself, and by the rounding error of the largest entry in its row of M.
template <Real Scalar>
class MonotonicityTest {
 public:
  /// The pattern of M may only grow from call to call.
  void require_monotone(const Sparse<Scalar>& M) {
    if (M.nonZeros() == 0) return;
    Sparse<Scalar> S = symmetric_part(M);
    if ((S.diagonal().array() == 0).any()) S = combine(1, S, 0, sparse_identity<Scalar>(M.rows()));
    Vector<Scalar> largest = Vector<Scalar>::Zero(M.rows()), margin = largest;
    for (Index j = 0; j < M.cols(); ++j) {
      Scalar in_column = 0;
      for (typename Sparse<Scalar>::InnerIterator entry(M, j); entry; ++entry) {
        in_column = std::max(in_column, std::abs(entry.value()));
        largest(entry.row()) = std::max(largest(entry.row()), std::abs(entry.value()));
      }
      largest(j) = std::max(largest(j), in_column);
    }
    const Scalar rounding = std::sqrt(epsilon<Scalar>), noise = 100 * epsilon<Scalar> * max_norm(largest);
    for_each_stored(S, [&](int i, int j, int p) {
      Scalar& value = S.valuePtr()[p];
      if (i == j) {
        const Scalar raised = value + Scalar(1e-4) * value + rounding * largest(i) + noise;
        if (raised < 0) refuse(join("M(", i, ", ", i, "), counted from 0, is ", value));
        value = raised > 0 ? raised : 1;
      }
      margin(i) += i == j ? value : -std::abs(value);
    });
    const bool diagonally_dominant = (margin.array() >= 0).all();
    if (!diagonally_dominant && !definite(S)) refuse("it has a negative eigenvalue");
  }

 private:
  [[noreturn]] static void refuse(const std::string& cause) {
    reject("M is not monotone: M + M' must be positive semidefinite, but ", cause);
  }

  bool definite(const Sparse<Scalar>& S) {
    if (S.nonZeros() != analysed_entries_) solver_.analyze(S, {});
    analysed_entries_ = S.nonZeros();
    if (!solver_.factorize(S)) return false;
    if (!solver_.iterative()) return solver_.definite();
    // Where S is too large to factorise, conjugate gradients search for negative curvature.
    Vector<Scalar> x(S.rows());
    solver_.solve(Random(1).uniform_vector<Scalar>(S.rows(), -1, 1), x, Scalar(1e-4));
    return solver_.definite();
  }

  AutomaticSolver<Scalar> solver_;
  Index analysed_entries_ = -1;
};

}  // namespace splitvi::detail::affine

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/affine/input.hpp"

namespace splitvi::detail::affine {

/// It keeps far from overflow.
template <Real Scalar>
Scalar nearest_power_of_two(Scalar factor) {
  constexpr int widest = std::numeric_limits<Scalar>::max_exponent / 5;
  return std::ldexp(Scalar(1), std::clamp(std::ilogb(factor * Scalar(1.4142)), -widest, widest));
}

/// The equilibrated problem: cDMD, cDq, EAD, El and Eu, with x = Dx̂ and λ = Eλ̂/c. Every factor is a power
/// of two, so scaling rounds nothing, and a residual computed here and scaled back is the user's own.
template <Real Scalar>
struct ScaledProblem {
  using Vec = Vector<Scalar>;

  Sparse<Scalar> M, Mt, A, At;
  Vec q, l, u;
  Vec D, E;
  Scalar c = 1;
  bool symmetric = true;

  Index variables() const { return M.cols(); }
  Index rows() const { return A.rows(); }

  /// Whether row i has at most one entry, and so bounds a variable.
  bool is_bound(Index i) const { return At.outerIndexPtr()[i + 1] - At.outerIndexPtr()[i] <= 1; }

  void multiply_M(const Vec& x, Vec& image) const { dot_columns(Mt, x, image); }
  void multiply_A(const Vec& x, Vec& image) const { dot_columns(At, x, image); }
  void multiply_At(const Vec& lambda, Vec& image) const { dot_columns(A, lambda, image); }

  /// The cost of the three products and of the passes over vectors that go with them.
  double product_work() const {
    return static_cast<double>(M.nonZeros() + 2 * A.nonZeros() + 10 * (variables() + rows()));
  }

  /// The bound of row i that a multiplier pushes against.
  Scalar bound(Index i, Scalar multiplier) const { return multiplier > 0 ? l(i) : multiplier < 0 ? u(i) : 0; }

  /// Zeroes the entries up to the size `least`, and those that push against an infinite bound.
  void clean_multipliers(const Vec& lambda, Scalar least, Vec& cleaned) const {
    for (Index i = 0; i < rows(); ++i) {
      cleaned(i) = std::abs(lambda(i)) > least && std::isfinite(bound(i, lambda(i))) ? lambda(i) : 0;
    }
  }

  /// h(λ), the least λᵀy for y in [l, u].
  Wide<Scalar> support(const Vec& lambda) const {
    Wide<Scalar> sum = 0;
    for (Index i = 0; i < rows(); ++i) sum += Wide<Scalar>{lambda(i)} * bound(i, lambda(i));
    return sum;
  }

  Vec user_x(const Vec& x) const { return D.cwiseProduct(x); }
  Vec user_lambda(const Vec& lambda) const { return E.cwiseProduct(lambda) / c; }

  /// `set_vectors` must follow.
  void set_matrices(Sparse<Scalar> user_M, Sparse<Scalar> user_A, const Vec& user_q) {
    M.swap(user_M);
    A.swap(user_A);
    At = transposed(A);
    symmetric = is_symmetric(M, 16 * epsilon<Scalar>);
    equilibrate(user_q);
    for_each_stored(M, [&](int i, int j, int p) { M.valuePtr()[p] *= c * D(i) * D(j); });
    for_each_stored(A, [&](int i, int j, int p) { A.valuePtr()[p] *= E(i) * D(j); });
    Mt = transposed(M);
    At = transposed(A);
  }

  void set_vectors(const Vec& user_q, const Vec& user_l, const Vec& user_u) {
    q = c * D.cwiseProduct(user_q);
    l = E.cwiseProduct(user_l);
    u = E.cwiseProduct(user_u);
  }

 private:
  /// Ruiz's method on [M Aᵀ; A 0]. Bounds have no say in the scale of their variables.
  void equilibrate(const Vec& user_q) {
    D.setOnes(variables());
    E.setOnes(rows());
    c = 1;
    Vec operator_size(variables()), column_size(variables()), row_size(rows());
    for (int pass = 0; pass < 5; ++pass) {
      operator_size.setZero();
      column_size.setZero();
      row_size.setZero();
      for_each_stored(M, [&](int i, int j, int p) {
        const Scalar size = std::abs(M.valuePtr()[p]) * D(i) * D(j);
        operator_size(j) = std::max(operator_size(j), size);
        if (!symmetric) operator_size(i) = std::max(operator_size(i), size);
      });
      const Scalar force = std::max(operator_size.mean(), D.cwiseProduct(user_q).cwiseAbs().mean());
      if (force > 0) c = 1 / force;
      for_each_stored(A, [&](int i, int j, int p) {
        if (is_bound(i)) return;
        const Scalar size = std::abs(A.valuePtr()[p]) * E(i) * D(j);
        column_size(j) = std::max(column_size(j), size);
        row_size(i) = std::max(row_size(i), size);
      });
      column_size = column_size.cwiseMax(c * operator_size);
      D.array() /= (column_size.array() > 0).select(column_size.array().sqrt(), Scalar(1));
      E.array() /= (row_size.array() > 0).select(row_size.array().sqrt(), Scalar(1));
    }
    c = nearest_power_of_two(c);
    D = D.unaryExpr(&nearest_power_of_two<Scalar>);
    for_each_stored(A, [&](int i, int j, int p) {
      if (is_bound(i) && A.valuePtr()[p] != 0) E(i) = 1 / (std::abs(A.valuePtr()[p]) * D(j));
    });
    E = E.unaryExpr(&nearest_power_of_two<Scalar>);
  }
};

}  // namespace splitvi::detail::affine

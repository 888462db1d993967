#pragma once

#include <Eigen/LU>
#include <cmath>

#include "splitvi/parallel/one_thread.hpp"
#include "splitvi/subvi/derivatives.hpp"
#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi::detail {

/// What is added to the diagonal of a Newton matrix of the given norm, so that a singular one can be
/// factorised.
template <Real Scalar>
Scalar regularisation(Scalar norm) {
  return std::pow(epsilon<Scalar>, Scalar(0.75)) * norm;
}

/// The matrix (J + Q)D + (I − D)/t of a Newton step, with J = f'(x) and D = P'(z), under a dense LU.
template <Real Scalar>
class DenseNewtonSystem {
 public:
  static constexpr Index largest_order = 20'000;

  /// Takes J at x, and returns ‖J‖∞.
  template <AnySubVi Sub>
  Scalar linearise(const Sub& sub_vi, const Vector<Scalar>& x) {
    if (x.size() > largest_order) {
      reject("a dense factorisation of order ", x.size(),
             " is too large; give a sparse Jacobian, a separable set, ",
             "a map with entries and a diagonal penalty, or use ProjectionSubVi");
    }
    if constexpr (HasJacobian<typename Sub::OperatorType, Scalar>) {
      jacobian_ = checked_jacobian(sub_vi.f(), x);
    } else {
      difference_jacobian(sub_vi.side(), x, jacobian_, probe_, column_);
    }
    column_ = jacobian_.cwiseAbs().rowwise().sum();
    return max_norm(column_);
  }

  /// out −= Jv.
  void subtract_jacobian(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    out.noalias() -= jacobian_ * v;
  }

  template <AnySubVi Sub>
  bool factorise(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x,
                 const Vector<Scalar>& steps) {
    const OneThread one_thread;
    if (metric_version_ != sub_vi.metric().version()) expand_metric(sub_vi);
    matrix_ = jacobian_ + metric_;
    for (Index j = 0; j < x.size(); ++j) matrix_(j, j) += regularisation(1 / steps(j));
    if constexpr (Separable<typename Sub::SetType>) {
      column_.setOnes(x.size());
      differentiate_projection(sub_vi.side(), z, x, column_);
      for (Index j = 0; j < x.size(); ++j) {
        matrix_.col(j) *= column_(j);
        matrix_(j, j) += (1 - column_(j)) / steps(j);
      }
    } else if (x.size() > 0) {
      const Scalar step = steps(0);  // They are all alike.
      // D is symmetric, so a row of (J + Q − I/t)D is D times that row.
      matrix_.diagonal().array() -= 1 / step;
      for (Index i = 0; i < x.size(); ++i) {
        column_ = step * matrix_.row(i).transpose();
        differentiate_projection(sub_vi.side(), z, x, column_);
        matrix_.row(i) = column_.transpose() / step;
      }
      matrix_.diagonal().array() += 1 / step;
    }
    factor_.compute(matrix_);
    return true;
  }

  template <AnySubVi Sub>
  void solve(const Sub& /*sub_vi*/, const Vector<Scalar>& right, Vector<Scalar>& solution) const {
    // Eigen 5's factor_.solve allocates for the permutation.
    solution.noalias() = factor_.permutationP() * right;
    factor_.matrixLU().template triangularView<Eigen::UnitLower>().solveInPlace(solution);
    factor_.matrixLU().template triangularView<Eigen::Upper>().solveInPlace(solution);
  }

 private:
  template <AnySubVi Sub>
  void expand_metric(const Sub& sub_vi) {
    const Index size = sub_vi.size();
    metric_.resize(size, size);
    probe_.setZero(size);
    column_.resize(size);
    for (Index j = 0; j < size; ++j) {
      probe_(j) = 1;
      sub_vi.apply_metric(probe_, column_);
      metric_.col(j) = column_;
      probe_(j) = 0;
    }
    metric_version_ = sub_vi.metric().version();
  }

  Matrix<Scalar> jacobian_, metric_, matrix_;
  Vector<Scalar> column_, probe_;
  Eigen::PartialPivLU<Matrix<Scalar>> factor_;
  Index metric_version_ = -1;
};

}  // namespace splitvi::detail

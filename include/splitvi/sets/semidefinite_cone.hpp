#pragma once

#include <Eigen/Eigenvalues>

#include "splitvi/core/detail/require.hpp"

namespace splitvi {

/// The symmetric positive semidefinite matrices of one order, as vectors of all order² entries.
template <Real T = double>
class SemidefiniteCone {
 public:
  using Scalar = T;

  explicit SemidefiniteCone(Index order) : order_(order) {
    detail::require(order >= 1, "order", order, "at least 1");
  }

  Index size() const { return order_ * order_; }

  /// Takes the symmetric part and drops its negative eigenvalues.
  void project(Dense auto& x) const {
    if (!decompose(x)) {
      x.setConstant(std::numeric_limits<Scalar>::quiet_NaN());
      return;
    }
    work_.setZero(order_, order_);
    for (Index k = 0; k < order_; ++k) {
      const auto vector = eigen_.eigenvectors().col(k);
      const Scalar value = eigen_.eigenvalues()(k);
      for (Index j = 0; value > 0 && j < order_; ++j) work_.col(j) += (value * vector(j)) * vector;
    }
    x = ((work_ + work_.transpose()) / 2).reshaped();
  }

  /// V(Ω∘VᵀDV)Vᵀ for Z = VΛVᵀ, where Ω holds the divided differences of max(0, λ).
  void derivative(const Dense auto& z, Dense auto& direction) const {
    if (!decompose(z)) {
      direction.setConstant(std::numeric_limits<Scalar>::quiet_NaN());
      return;
    }
    const Matrix<Scalar>& V = eigen_.eigenvectors();
    symmetrise(direction, work_);
    product_.noalias() = work_ * V;
    work_.noalias() = V.transpose() * product_;
    for (Index j = 0; j < order_; ++j) {
      for (Index i = 0; i < order_; ++i) {
        const Scalar low = eigen_.eigenvalues()(std::min(i, j)), high = eigen_.eigenvalues()(std::max(i, j));
        work_(i, j) *= high <= 0 ? 0 : low >= 0 ? 1 : high / (high - low);
      }
    }
    product_.noalias() = V * work_;
    work_.noalias() = product_ * V.transpose();
    direction = ((work_ + work_.transpose()) / 2).reshaped();
  }

 private:
  void symmetrise(const Dense auto& x, Matrix<Scalar>& matrix) const {
    matrix.resize(order_, order_);
    for (Index j = 0; j < order_; ++j) {
      for (Index i = 0; i < order_; ++i) matrix(i, j) = (x(i + j * order_) + x(j + i * order_)) / 2;
    }
  }

  /// Keeps the latest decomposition, as derivatives come many at a point.
  bool decompose(const Dense auto& x) const {
    symmetrise(x, work_);
    if (decomposed_.size() == 0 || work_ != decomposed_) {
      decomposed_ = work_;
      eigen_.compute(decomposed_);
    }
    return eigen_.info() == Eigen::Success;
  }

  Index order_;
  mutable Matrix<Scalar> work_, product_, decomposed_;
  mutable Eigen::SelfAdjointEigenSolver<Matrix<Scalar>> eigen_;
};

}  // namespace splitvi

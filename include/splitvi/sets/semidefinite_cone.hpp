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

  /// V(Ω∘VᵀDV)Vᵀ for Z = VΛVᵀ, where Ω holds the divided differences of max(0, λ). Ω is 0 between negative
  /// eigenvalues and 1 between positive ones, so only the rarer sign takes work.
  void derivative(const Dense auto& z, Dense auto& direction) const {
    if (!decompose(z)) {
      direction.setConstant(std::numeric_limits<Scalar>::quiet_NaN());
      return;
    }
    const Matrix<Scalar>& V = eigen_.eigenvectors();
    const Vector<Scalar>& values = eigen_.eigenvalues();
    const bool mostly_positive = values(order_ / 2) > 0;
    const auto is_rare = [&](Index k) { return (values(k) > 0) != mostly_positive; };
    symmetrise(direction, work_);
    half_.setZero(order_, order_);
    for (Index k = 0; k < order_; ++k) {
      if (!is_rare(k)) continue;
      column_.noalias() = work_ * V.col(k);
      weights_.noalias() = V.transpose() * column_;
      for (Index j = 0; j < order_; ++j)
        weights_(j) *= is_rare(j) ? Scalar(0.5) : values(k) / (values(k) - values(j));
      column_.noalias() = V * weights_;
      for (Index j = 0; j < order_; ++j) half_.col(j) += V(j, k) * column_;
    }
    for (Index j = 0; j < order_; ++j) {
      for (Index i = 0; i < order_; ++i) {
        const Scalar rare_part = half_(i, j) + half_(j, i);
        direction(i + j * order_) = mostly_positive ? work_(i, j) - rare_part : rare_part;
      }
    }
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
  mutable Matrix<Scalar> work_, half_, decomposed_;
  mutable Vector<Scalar> column_, weights_;
  mutable Eigen::SelfAdjointEigenSolver<Matrix<Scalar>> eigen_;
};

}  // namespace splitvi

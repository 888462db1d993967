#pragma once

#include <Eigen/Eigenvalues>

#include "splitvi/core/require.hpp"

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
    const auto given = x.reshaped(order_, order_);
    work_ = (given + given.transpose()) / 2;
    eigen_.compute(work_);
    if (eigen_.info() != Eigen::Success) {
      x.setConstant(std::numeric_limits<Scalar>::quiet_NaN());
      return;
    }
    work_.setZero();
    for (Index k = 0; k < order_; ++k) {
      const auto vector = eigen_.eigenvectors().col(k);
      const Scalar value = eigen_.eigenvalues()(k);
      for (Index j = 0; value > 0 && j < order_; ++j) work_.col(j) += (value * vector(j)) * vector;
    }
    x = ((work_ + work_.transpose()) / 2).reshaped();
  }

 private:
  Index order_;
  mutable Matrix<Scalar> work_;
  mutable Eigen::SelfAdjointEigenSolver<Matrix<Scalar>> eigen_;
};

}  // namespace splitvi

// Textbook methods that give the answers. They share nothing with the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "support/vectors.hpp"

namespace literature {

/// The root of an increasing function.
inline double bisect(const std::function<double(double)>& f, double low, double high) {
  for (int round = 0; round < 200; ++round) (f((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
  return low;
}

/// Gaussian elimination in `long double`.
inline VectorXd eliminate(const MatrixXd& matrix, const VectorXd& right) {
  const Index n = right.size();
  Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic> rows(n, n + 1);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= n; ++j) rows(i, j) = j < n ? matrix(i, j) : right(i);
  }
  for (Index k = 0; k < n; ++k) {
    Index pivot = k;
    for (Index i = k; i < n; ++i) pivot = std::abs(rows(i, k)) > std::abs(rows(pivot, k)) ? i : pivot;
    for (Index j = 0; j <= n; ++j) std::swap(rows(k, j), rows(pivot, j));
    for (Index i = 0; i < n; ++i) {
      const long double factor = i == k ? 0 : rows(i, k) / rows(k, k);
      for (Index j = k; j <= n && factor != 0; ++j) rows(i, j) -= factor * rows(k, j);
    }
  }
  VectorXd x(n);
  for (Index i = 0; i < n; ++i) x(i) = static_cast<double>(rows(i, n) / rows(i, i));
  return x;
}

/// x ≥ 0, Mx + q ≥ 0 and xᵀ(Mx + q) = 0 for a P-matrix, by principal pivoting: in blocks at first, and then
/// by Murty's least-index rule, which ends.
inline VectorXd pivot_complementarity(const MatrixXd& M, const VectorXd& q) {
  VectorXd basic = VectorXd::Zero(q.size());
  for (Index round = 0;; ++round) {
    MatrixXd system = basic.asDiagonal() * M;
    system.diagonal() += VectorXd::Ones(q.size()) - basic;
    VectorXd x = eliminate(system, -basic.cwiseProduct(q)).cwiseProduct(basic);
    const VectorXd slack = M * x + q;
    bool changed = false;
    for (Index j = 0; j < q.size() && (round < q.size() || !changed); ++j) {
      if ((basic(j) > 0 ? x(j) : slack(j)) >= -1e-13) continue;
      basic(j) = 1 - basic(j);
      changed = true;
    }
    if (!changed) return x;
  }
}

/// The β with Xᵀ(mean(Xβ) − y) = 0, by reweighted least squares. `slope` is the mean's derivative, from its
/// value.
inline VectorXd reweighted_least_squares(const MatrixXd& X, const VectorXd& y, double (*mean)(double),
                                         double (*slope)(double)) {
  VectorXd beta = VectorXd::Zero(X.cols());
  for (int round = 0; round < 40; ++round) {
    const VectorXd fitted = (X * beta).unaryExpr(mean);
    const MatrixXd weighted = fitted.unaryExpr(slope).asDiagonal() * X;
    const VectorXd step = eliminate(X.transpose().lazyProduct(weighted), X.transpose() * (y - fitted));
    beta += step / (round < 30 ? std::max(1.0, (X * step).cwiseAbs().maxCoeff() / 2) : 1);
  }
  return beta;
}

/// Minimises ½‖Cx − d‖² + w‖x‖₁.
inline VectorXd coordinate_descent(const MatrixXd& C, const VectorXd& d, double weight) {
  VectorXd x = VectorXd::Zero(C.cols()), misfit = d;
  for (double change = 1; change > 1e-13;) {
    change = 0;
    for (Index j = 0; j < x.size(); ++j) {
      const double slope = C.col(j).squaredNorm(), pull = C.col(j).dot(misfit) + slope * x(j);
      const double move = (pull - std::clamp(pull, -weight, weight)) / slope - x(j);
      x(j) += move;
      misfit -= move * C.col(j);
      change = std::max(change, std::abs(move));
    }
  }
  return x;
}

/// Scales a positive matrix to the given sums of rows and columns.
inline MatrixXd sinkhorn(MatrixXd plan, const VectorXd& rows, const VectorXd& columns) {
  for (double misfit = 1; misfit > 1e-13;) {
    for (Index i = 0; i < rows.size(); ++i) plan.row(i) *= rows(i) / plan.row(i).sum();
    misfit = 0;
    for (Index j = 0; j < columns.size(); ++j) {
      misfit = std::max(misfit, std::abs(plan.col(j).sum() / columns(j) - 1));
      plan.col(j) *= columns(j) / plan.col(j).sum();
    }
  }
  return plan;
}

/// The nearest increasing sequence, from its max-min formula.
inline VectorXd isotonic_fit(const VectorXd& values) {
  VectorXd fit = VectorXd::Constant(values.size(), -HUGE_VAL);
  for (Index i = 0; i < values.size(); ++i) {
    for (Index first = 0; first <= i; ++first) {
      double least = HUGE_VAL;
      for (Index last = i; last < values.size(); ++last)
        least = std::min(least, values.segment(first, last - first + 1).mean());
      fit(i) = std::max(fit(i), least);
    }
  }
  return fit;
}

}  // namespace literature

#pragma once

#include <cmath>

#include "splitvi/linear/detail/dense_lu.hpp"
#include "splitvi/subvi/detail/derivatives.hpp"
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

  /// Takes J at x. Returns false if time ran out.
  template <AnySubVi Sub>
  bool linearise(const Sub& sub_vi, const Vector<Scalar>& x) {
    if (x.size() > largest_order) {
      reject("a dense factorisation of order ", x.size(),
             " is too large; give a sparse Jacobian, a separable set, ",
             "a map with entries and a diagonal penalty, or use ProjectionSubVi");
    }
    if constexpr (HasJacobian<typename Sub::OperatorType, Scalar>) {
      jacobian_ = checked_jacobian(sub_vi.f(), x);
      for (Index j = 0; j < x.size(); ++j) {
        for (Index i = 0; i < x.size(); ++i)
          jacobian_(i, j) = finite_entry(sub_vi.slopes(), i, j, jacobian_(i, j));
      }
    } else if (!difference_jacobian(sub_vi.oracle(), sub_vi.slopes(), x, jacobian_, probe_, column_,
                                    [&] { return sub_vi.out_of_time(); })) {
      return false;
    }
    sub_vi.slopes().adopt(sub_vi.oracle().bounds(), x, jacobian_);
    return true;
  }

  /// Whether J is symmetric, as far as differences can tell.
  bool symmetric() const {
    for (Index j = 0; j < jacobian_.cols(); ++j) {
      for (Index i = 0; i < j; ++i) {
        const Scalar size = std::sqrt(std::abs(jacobian_(i, i))) * std::sqrt(std::abs(jacobian_(j, j)));
        if (std::abs(jacobian_(i, j) - jacobian_(j, i)) > size / 10) return false;
      }
    }
    return true;
  }

  /// out −= Jv.
  void subtract_jacobian(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    for (Index j = 0; j < v.size(); ++j) add_multiple(out, -v(j), jacobian_.col(j));
  }

  /// `roots` are the square roots of F's slopes, by which the rows are scaled for pivoting.
  template <AnySubVi Sub>
  bool factorise(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x,
                 const Vector<Scalar>& steps, const Vector<Scalar>& roots) {
    if (metric_version_ != sub_vi.metric().version() && !expand_metric(sub_vi)) return false;
    auto& matrix = factor_.matrix;
    matrix = metric_;
    add_multiple(matrix.data(), Scalar(1), jacobian_.data(), matrix.size());
    for (Index j = 0; j < x.size(); ++j) matrix(j, j) += regularisation(roots(j) * roots(j));
    if (sub_vi.oracle().bounds().is_box()) {
      column_.setOnes(x.size());
      differentiate_projection(sub_vi.oracle(), z, x, steps, column_);
      for (Index j = 0; j < x.size(); ++j) {
        if (column_(j) == 1) continue;
        for (Index i = 0; i < x.size(); ++i) matrix(i, j) *= column_(j);
        matrix(j, j) += (1 - column_(j)) / steps(j);
      }
    } else {
      // The steps are all alike. D is symmetric, so a row of (J + Q − I/t)D is D times that row.
      sub_vi.oracle().backward(probe_ = z, steps);
      for (Index i = 0; i < x.size(); ++i) {
        if (sub_vi.out_of_time()) return false;
        for (Index j = 0; j < x.size(); ++j) column_(j) = matrix(i, j);
        column_(i) -= 1 / steps(i);
        differentiate_projection(sub_vi.oracle(), z, probe_, steps, column_);
        column_(i) += 1 / steps(i);
        for (Index j = 0; j < x.size(); ++j) matrix(i, j) = column_(j);
      }
    }
    row_scales_ = roots.cwiseInverse();
    for (Index j = 0; j < x.size(); ++j) {
      for (Index i = 0; i < x.size(); ++i) matrix(i, j) *= row_scales_(i);
    }
    return factor_.factorise([&] { return sub_vi.out_of_time(); });
  }

  template <AnySubVi Sub>
  void solve(const Sub& /*sub_vi*/, const Vector<Scalar>& right, Vector<Scalar>& solution) const {
    solution = right.cwiseProduct(row_scales_);
    factor_.solve_in_place(solution);
  }

 private:
  template <AnySubVi Sub>
  bool expand_metric(const Sub& sub_vi) {
    const Index size = sub_vi.size();
    metric_.resize(size, size);
    probe_.setZero(size);
    column_.resize(size);
    for (Index j = 0; j < size; ++j) {
      if (sub_vi.out_of_time()) return false;
      probe_(j) = 1;
      sub_vi.apply_metric(probe_, column_);
      set_column(metric_, j, column_);
      probe_(j) = 0;
    }
    metric_version_ = sub_vi.metric().version();
    return true;
  }

  ColumnMajorMatrix<Scalar> jacobian_, metric_;
  Vector<Scalar> column_, probe_, row_scales_;
  DenseLu<Scalar> factor_;
  Index metric_version_ = -1;
};

}  // namespace splitvi::detail

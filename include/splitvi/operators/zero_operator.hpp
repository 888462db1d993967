#pragma once

#include "splitvi/core/concepts.hpp"

namespace splitvi {

/// f(x) = 0.
struct ZeroOperator {
  static constexpr bool zero = true;
  static constexpr bool affine = true;
  static constexpr bool separable = true;

  void operator()(const Dense auto& /*x*/, Dense auto& value) const { value.setZero(); }

  template <Real Scalar>
  static Eigen::SparseMatrix<Scalar> jacobian(const Vector<Scalar>& x) {
    return Eigen::SparseMatrix<Scalar>(x.size(), x.size());
  }

  static void resolvent(Dense auto& /*x*/, Real auto /*step*/) {}
  static void diagonal_resolvent(Dense auto& /*x*/, const Dense auto& /*steps*/) {}
  static double cocoercivity() { return detail::infinity<double>; }
};

}  // namespace splitvi

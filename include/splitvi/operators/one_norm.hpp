#pragma once

#include "splitvi/core/detail/require.hpp"

namespace splitvi {

/// The subdifferential of weight·‖x‖₁. For a weight on each coordinate, use `SumOfNorms` with groups of one.
class OneNorm {
 public:
  static constexpr bool separable = true;

  OneNorm() = default;
  explicit OneNorm(long double weight) : weight_(weight) { detail::require_nonnegative("weight", weight); }

  long double weight() const { return weight_; }

  template <Real Scalar>
  void resolvent(Vector<Scalar>& x, Scalar step) const {
    const Scalar threshold = static_cast<Scalar>(weight_) * step;
    x -= x.cwiseMax(-threshold).cwiseMin(threshold);
  }

  template <Real Scalar>
  void diagonal_resolvent(Vector<Scalar>& x, const Vector<Scalar>& steps) const {
    const auto thresholds = static_cast<Scalar>(weight_) * steps;
    x -= x.cwiseMax(-thresholds).cwiseMin(thresholds);
  }

 private:
  long double weight_ = 1;
};

}  // namespace splitvi

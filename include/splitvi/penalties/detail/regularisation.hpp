#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// The sizes of the proximal terms σ and δ of interior-point steps, as fractions of each equation's own
/// terms. Large ones keep the factor accurate, and small ones let a step go the whole way. So they rise when
/// a solve misses its accuracy, and fall when they hold a step back.
template <Real Scalar>
class Regularisation {
 public:
  /// The share of the residual that each term left in place after a full step.
  struct Remainder {
    Scalar on_variables = 0, on_rows = 0;
  };

  Scalar on_variables() const { return usual_sigma_ * sigma_factor_; }
  Scalar on_rows() const { return usual_delta_ * delta_factor_; }

  /// Once the residual is `at_rounding`, only a larger σ keeps the point from drifting among the solutions.
  void adapt(bool solve_was_accurate, Remainder left, bool at_rounding) {
    if (solve_was_accurate) {
      if (left.on_variables > hindrance) {
        sigma_factor_ = std::max(sigma_factor_ / 10, least_sigma_factor);
      } else if (sigma_factor_ > 1) {
        sigma_factor_ /= 2;
      }
      if (left.on_rows > hindrance) delta_factor_ = std::max(delta_factor_ / 10, least_delta_factor);
    } else {
      sigma_factor_ = std::min(30 * sigma_factor_, most_sigma_factor);
      delta_factor_ = std::min<Scalar>(10 * delta_factor_, 1);
    }
    if (at_rounding) sigma_factor_ = std::max<Scalar>(sigma_factor_, 100);
  }

 private:
  static constexpr Scalar hindrance = Scalar(0.1);
  /// The least factors take each term down to about the rounding of its equation.
  static constexpr Scalar least_sigma_factor = Scalar(1e-4), least_delta_factor = Scalar(1e-5);
  static constexpr Scalar most_sigma_factor = Scalar(1e6);

  /// 10⁻¹¹ and 10⁻⁹ for `double`.
  Scalar usual_sigma_ = std::pow(epsilon<Scalar>, Scalar(0.703));
  Scalar usual_delta_ = std::pow(epsilon<Scalar>, Scalar(0.575));
  Scalar sigma_factor_ = 1, delta_factor_ = 1;
};

}  // namespace splitvi::detail

#pragma once

#include <algorithm>

#include "splitvi/core/goal.hpp"

namespace splitvi::detail {

/// Says when a point whose residuals pass is worth the cost of a Newton step to verify it. After a refusal,
/// the residual must fall by what was missing, or the run grow by half.
class VerificationSchedule {
 public:
  bool is_due(const Check& check, const Goal& goal, Index steps) const {
    if (steps_ < 0 || steps == steps_) return true;
    const double needed =
        std::clamp(goal.error_tolerance().value_or(0) / estimate_, deepest_fall, least_fall);
    return check.relative_residual <= needed * residual_ || 2 * steps >= 3 * steps_ + 4;
  }

  void record(double residual, double estimate, Index steps) {
    residual_ = residual;
    estimate_ = estimate;
    steps_ = steps;
  }

  /// The distance over the residual at the latest verification, or 1.
  template <Real Scalar>
  Scalar amplification() const {
    const double least = epsilon<Scalar>;
    return static_cast<Scalar>(std::clamp(estimate_ / std::max(residual_, least), 1.0, 1 / least));
  }

  /// An estimate for a point that is not verified, which cannot pass.
  static double unverified(double estimate, const Goal& goal) {
    return std::max(estimate, 2 * goal.error_tolerance().value_or(0));
  }

 private:
  /// A rough estimate may ask for far too much, and a near miss must not be verified at every step.
  static constexpr double deepest_fall = 0.01, least_fall = 0.5;

  double residual_ = 0, estimate_ = 0;
  Index steps_ = -1;
};

}  // namespace splitvi::detail

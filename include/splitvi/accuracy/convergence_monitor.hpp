#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// Follows the residual of a run, to say how accurate its sub-VIs must be and when it has stalled.
template <Real Scalar>
class ConvergenceMonitor {
 public:
  /// `share` is the part of the residual that a sub-VI may keep as its error.
  explicit ConvergenceMonitor(Scalar share = Scalar(0.1)) : share_(share) {}

  void restart() {
    steps_ = failures_ = 0;
    least_residual_ = infinity<Scalar>;
  }

  /// `sound` is false if the step could not do what its method asks, such as solve a sub-VI.
  void count_step(bool sound) {
    ++steps_;
    sound_ = sound;
  }

  Index steps() const { return steps_; }

  /// Takes in the latest residual. A stall is many steps with no gain between them that were unsound, or
  /// that left a residual at the level of rounding.
  bool stalls_at(Scalar relative_residual) {
    if (steps_ > 0 && (!sound_ || relative_residual < rounding_level())) ++failures_;
    if (steps_ == 0 || relative_residual < least_gain * least_residual_) {
      least_residual_ = relative_residual;
      failures_ = 0;
    }
    if (failures_ < patience) return false;
    failures_ = 0;
    return true;
  }

  /// The error that a sub-VI may keep, where the outer iteration has an `error` among `terms`. It follows
  /// that error down, under the summable bound k^-1.5.
  Scalar inner_accuracy(Scalar error, Scalar terms) const {
    const auto k = static_cast<Scalar>(steps_ + 1);
    return std::min(share_ * error, terms / (k * std::sqrt(k)));
  }

 private:
  /// Enough steps for the damping and the penalties to answer a failure.
  static constexpr Index patience = 20;
  /// A smaller gain may be noise.
  static constexpr Scalar least_gain = Scalar(0.99);

  /// Long sums and inexact sub-VIs may cost a fifth of the digits.
  static Scalar rounding_level() { return std::pow(epsilon<Scalar>, Scalar(0.8)); }

  Scalar share_, least_residual_ = infinity<Scalar>;
  Index steps_ = 0, failures_ = 0;
  bool sound_ = true;
};

}  // namespace splitvi::detail

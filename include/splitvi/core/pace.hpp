#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// Follows the residual of a run, to say how accurate its sub-VIs must be and when it has stalled.
template <Real Scalar>
class Pace {
 public:
  /// `share` is the part of the relative residual that a sub-VI may keep as its error.
  explicit Pace(Scalar share = Scalar(0.1)) : share_(share) {}

  void restart() {
    steps_ = failures_ = 0;
    least_residual_ = infinity<Scalar>;
  }

  /// `sound` is false if the step could not do what its method asks, such as solve a sub-VI.
  void count_step(bool sound) {
    ++steps_;
    if (!sound) ++failures_;
  }

  Index steps() const { return steps_; }

  /// Takes in the latest residual. Twenty unsound steps with no gain between them are a stall.
  bool stalls_at(Scalar relative_residual) {
    residual_ = relative_residual;
    if (residual_ < Scalar(0.99) * least_residual_) {
      least_residual_ = residual_;
      failures_ = 0;
    }
    if (failures_ < 20) return false;
    failures_ = 0;
    return true;
  }

  /// The error that a sub-VI may keep, in units of `force`. It follows the residual down, under the summable
  /// bound k^-1.5. The start may have no force of its own, so the first sub-VI also counts its `target` as
  /// one.
  Scalar inner_accuracy(Scalar force, const Vector<Scalar>& target) const {
    const auto k = static_cast<Scalar>(steps_ + 1);
    if (steps_ == 0 && residual_ > Scalar(0.1)) force = std::max(force, max_norm(target) / 100);
    return std::min(share_ * std::min(residual_, Scalar(1)), 1 / (k * std::sqrt(k))) * force;
  }

 private:
  Scalar share_, residual_ = 1, least_residual_ = infinity<Scalar>;
  Index steps_ = 0, failures_ = 0;
};

}  // namespace splitvi::detail

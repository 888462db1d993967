#pragma once

#include <algorithm>
#include <limits>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// Watches the lengths of interior-point steps and the fall of μ, for when to start again or give up.
template <Real Scalar>
class BarrierProgress {
 public:
  /// Progress is a halving of μ or, for a time, of the infeasibility that blocks the steps.
  void record(Scalar length, Scalar mu_before, Scalar mu) {
    ++steps_;
    length_ = length;
    fall_ = mu_before > 0 ? mu / mu_before : 1;
    infeasibility_left_ *= 1 - length;
    tiny_steps_ = length < tiny_length ? tiny_steps_ + 1 : 0;
    const bool more_feasible = 2 * infeasibility_left_ < 1 && blocked() && steps_ < longest_search;
    if (mu < least_mu_ / 2 || more_feasible) {
      infeasibility_left_ = 1;
      least_mu_ = std::min(least_mu_, mu);
      last_progress_ = steps_;
    }
  }

  /// Whether to start again now, from further inside.
  bool take_restart() {
    if (tiny_steps_ < most_tiny_steps || restarts_ == most_restarts) return false;
    ++restarts_;
    tiny_steps_ = 0;
    least_mu_ = std::numeric_limits<Scalar>::max();
    return true;
  }

  /// Of the latest step: its length, whether that fell well short of 1, and the factor by which μ fell.
  Scalar length() const { return length_; }
  bool blocked() const { return 2 * length_ < 1; }
  Scalar fall() const { return fall_; }

  bool stalled() const { return steps_ > last_progress_ + patience; }

 private:
  /// Degenerate programs can spend some tens of steps on one value of μ, and still finish.
  static constexpr Index patience = 40, longest_search = 300;
  static constexpr Index most_tiny_steps = 4, most_restarts = 2;
  static constexpr Scalar tiny_length = Scalar(0.05);

  Index steps_ = 0, last_progress_ = 0, tiny_steps_ = 0, restarts_ = 0;
  Scalar length_ = 1, fall_ = 1, infeasibility_left_ = 1, least_mu_ = std::numeric_limits<Scalar>::max();
};

}  // namespace splitvi::detail

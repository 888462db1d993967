#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail::traffic {

/// Decides when the known routes are balanced well enough for the next round of shortest paths, and how hard
/// step 1 works. All its measures are relative residuals.
class Schedule {
 public:
  void count_iteration() { ++iterations_; }

  /// Whether to measure the residual over the known routes, which costs about one iteration.
  bool survey_due() const { return iterations_ > 0 && iterations_ % 2 == 0; }

  /// `surveyed` is the residual over the known routes, and `imbalance` the part of it that is not due to
  /// limits.
  bool round_due(double surveyed, double imbalance) {
    // Balanced routes that stay over their limits call for new routes, or for stiffer limits.
    const bool stuck = imbalance < 1e-3 * surveyed && std::abs(surveyed - last_survey_) < 0.02 * surveyed;
    stuck_surveys_ = stuck ? stuck_surveys_ + 1 : 0;
    last_survey_ = surveyed;
    balanced_ = imbalance < 1e-4 * surveyed && stuck;
    return !(surveyed > target_) || iterations_ >= allowed_ || stuck_surveys_ >= 2;
  }

  /// Whether the last survey found step 1 as good as exact, and the limits no closer.
  bool balanced() const { return balanced_; }

  /// Passes over the detours in one step 1.
  Index passes() const { return passes_; }

  /// `surveyed` is the part of `residual` that the known routes account for, and `wanted` ends the run.
  void after_round(double residual, double surveyed, double wanted) {
    // Where the iterations, not the routes, held the residual up, they get more room.
    if (iterations_ >= allowed_ && surveyed > residual / 2 && residual > last_ / 10) {
      allowed_ = std::min(allowed_ + allowed_ / 2, most_iterations);
      passes_ = std::min(2 * passes_, most_passes);
    }
    // While many routes are missing, a fine balance of the others is wasted. The last balance goes well past
    // the goal, because small flows on the wrong routes hardly show in the gap.
    const double reduction = residual < 1e-4 ? 1e-3 : 3e-2;
    target_ = std::max({reduction * std::min(residual, 1.0), wanted / 100, epsilon<double>});
    idle_rounds_ = residual < 0.9 * best_ ? 0 : idle_rounds_ + 1;
    best_ = std::min(best_, residual);
    last_ = residual;
    iterations_ = stuck_surveys_ = 0;
  }

  /// Whether rounding has ended all progress.
  bool stalled() const { return best_ < 1e-13 && idle_rounds_ >= 5; }

 private:
  static constexpr Index most_iterations = 100, most_passes = 500;

  Index iterations_ = 0, allowed_ = 30;  ///< Since the last round, and before the next.
  Index passes_ = 12, idle_rounds_ = 0, stuck_surveys_ = 0;
  double target_ = 0, last_survey_ = 0, last_ = infinity<double>, best_ = infinity<double>;
  bool balanced_ = false;
};

}  // namespace splitvi::detail::traffic

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/traffic/detail/graph.hpp"

namespace splitvi::detail::traffic {

/// Decides when the known routes are balanced well enough for the next round of shortest paths, and how hard
/// step 1 works. All its measures are relative residuals. The restricted one counts the known routes alone.
class RoundSchedule {
 public:
  /// `work` is what the iteration cost, in rounds.
  void count_iteration(double work) {
    ++iterations_;
    work_ += work;
  }

  /// Whether to measure the restricted residual, which costs about one iteration.
  bool measurement_due() const { return iterations_ > 0 && iterations_ % 2 == 0; }

  /// `imbalance` is the part of the `restricted` residual that is not due to limits.
  bool round_due(double restricted, double imbalance) {
    // Balanced routes that stay over their limits call for new routes, or for stiffer limits.
    const bool stuck = imbalance < negligible_share * restricted &&
                       std::abs(restricted - last_restricted_) < negligible_change * restricted;
    stuck_measurements_ = stuck ? stuck_measurements_ + 1 : 0;
    last_restricted_ = restricted;
    balanced_ = stuck && imbalance < negligible_share / 10 * restricted;
    const double target = work_ > 1 ? rough_target_ : fine_target_;
    return restricted <= target || iterations_ >= allowed_ || stuck_measurements_ >= 2;
  }

  /// Whether the last measurement found step 1 as good as exact, and the limits no closer.
  bool balanced() const { return balanced_; }

  /// The most sweeps over the detours in one step 1.
  Index sweeps() const { return sweeps_; }

  /// `restricted` is the part of `residual` that the known routes account for, and `wanted` ends the run.
  void after_round(double residual, double restricted, double wanted) {
    // Where the iterations, not the routes, held the residual up, they get more room.
    if (iterations_ >= allowed_ && restricted > residual / 2 && residual > last_ / 10) {
      allowed_ = std::min(allowed_ + allowed_ / 2, most_iterations);
      sweeps_ = std::min(2 * sweeps_, most_sweeps);
    }
    set_targets(std::min(residual, 1.0), wanted);
    idle_rounds_ = residual < least_progress * best_ ? 0 : idle_rounds_ + 1;
    best_ = std::min(best_, residual);
    last_ = residual;
    iterations_ = stuck_measurements_ = 0;
    work_ = 0;
  }

  /// Whether rounding has ended all progress.
  bool stalled() const { return best_ < rounding_level && idle_rounds_ >= most_idle_rounds; }

 private:
  /// Between two rounds, and in one iteration. The first values suit all but the worst-conditioned networks.
  static constexpr Index first_iterations = 30, most_iterations = 100, first_sweeps = 12, most_sweeps = 500;
  /// A round cuts the residual by a factor of 3 to 10 while many routes are missing, as they are above
  /// `few_routes_missing`, and by up to 1000 after that. A finer balance than the next round keeps is wasted.
  static constexpr double rough_reduction = 3e-2, fine_reduction = 1e-3, few_routes_missing = 1e-3;
  static constexpr double negligible_share = 1e-3, negligible_change = 0.02;
  /// The gap is a difference of sums, each with a relative error of some tens of ε.
  static constexpr double rounding_level = 1e-13, least_progress = 0.9;
  static constexpr Index most_idle_rounds = 5;

  /// The fine target holds until the iterations have cost as much as the round that it might save. The last
  /// balance goes well past the goal, because small flows on the wrong routes hardly show in the gap.
  void set_targets(double residual, double wanted) {
    const double reduction = residual < few_routes_missing ? fine_reduction : rough_reduction;
    fine_target_ = std::max({reduction * residual, wanted / 100, epsilon<double>});
    const double rough = rough_reduction * residual;
    rough_target_ = std::max(fine_target_, fine_target_ < wanted ? std::min(rough, wanted / 10) : rough);
  }

  Index iterations_ = 0, allowed_ = first_iterations;  ///< Since the last round, and before the next.
  Index sweeps_ = first_sweeps, idle_rounds_ = 0, stuck_measurements_ = 0;
  double work_ = 0, fine_target_ = 0, rough_target_ = 0;
  double last_restricted_ = 0, last_ = unlimited, best_ = unlimited;
  bool balanced_ = false;
};

}  // namespace splitvi::detail::traffic

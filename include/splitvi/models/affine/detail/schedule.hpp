#pragma once

#include <limits>

#include "splitvi/models/affine/settings.hpp"

namespace splitvi::detail::affine {

/// What an iteration is spent on. The first two lead the solve, and the others serve them.
enum class Job { splitting, barrier, active_set, sharpening };

/// Chooses between the splitting and the barrier, and limits the side jobs, by counted work and never by a
/// clock. Where the splitting is likely to win it goes first, with a budget that bounds the loss if it does
/// not.
class Schedule {
 public:
  using Method = splitvi::affine::Method;

  Schedule() = default;

  /// Takes the work of a factorisation and of an iteration of the splitting. A warm start that the active
  /// rows do not finish is left to the splitting only where factorisations are not cheap.
  Schedule(Method method, double factor_work, double iteration_work, bool warm, bool polishes)
      : next_polish_(150 * iteration_work + 25 * factor_work) {
    const double barrier_work = usual_barrier_steps * (factor_work + 4 * iteration_work);
    const double factor_cost = factor_work / iteration_work;
    if (method != Method::automatic) {
      splitting_budget_ = method == Method::splitting ? std::numeric_limits<double>::max() : 0;
    } else if (factor_cost > costly_factor) {
      splitting_budget_ = barrier_work;
    } else if (warm && (!polishes || factor_cost > cheap_factor)) {
      splitting_budget_ = barrier_work / 4;
    }
  }

  /// The splitting takes over for good if the barrier gives up.
  Job lead(bool barrier_gave_up) const {
    return barrier_gave_up || led_ < splitting_budget_ ? Job::splitting : Job::barrier;
  }

  void spend(Job job, double work) {
    if (job == Job::sharpening) sharpened_ += work;
    if (job == Job::splitting || job == Job::barrier) led_ += work;
  }

  /// Certificates get a fifth of the work.
  bool may_sharpen() const { return 5 * sharpened_ <= led_; }

  /// For the splitting: true after about the work of a barrier solve, and each time that this has doubled.
  bool polish_is_due() {
    if (led_ < next_polish_) return false;
    next_polish_ = 2 * led_;
    return true;
  }

 private:
  static constexpr double usual_barrier_steps = 15;
  /// In iterations. With a costly factor, the barrier's work buys the few hundred that the splitting
  /// needs.
  static constexpr double cheap_factor = 10, costly_factor = 30;

  double splitting_budget_ = 0, next_polish_ = 0, led_ = 0, sharpened_ = 0;
};

}  // namespace splitvi::detail::affine

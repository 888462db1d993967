#pragma once

#include <cmath>
#include <utility>

#include "splitvi/models/fermat_weber/sweep.hpp"
#include "splitvi/models/fermat_weber/warm_start.hpp"
#include "splitvi/penalties/curvature_penalty.hpp"

namespace splitvi::fermat_weber {

struct Settings {
  /// The most iterations that the warm start may take before MADM takes over.
  Index warm_start_iterations = 300;
  /// From this many coordinates on, over all points, the Hessian may prove the gap. That saves a pass or two,
  /// but the location is then only as near as the objective demands: about √tolerance of the mean distance.
  Index second_order_size = Index{1} << 18;
};

}  // namespace splitvi::fermat_weber

namespace splitvi::detail::fermat_weber {

/// The rule of the second phase. It does not depend on units.
inline CurvaturePenalty finishing_rule() { return CurvaturePenalty{100, 10}; }

/// The splitting behind `solve`. Its sweep is a step of the warm start for as long as that makes progress,
/// and from then on an iteration of MADM from the curvature start at the best location.
template <Real S, Team T>
class Search {
 public:
  using Scalar = S;
  static constexpr double default_tolerance = default_relative_gap;

  Search(T team, const Settings& settings) : team_(std::move(team)), settings_(settings) {
    team_.guard([&] {
      require(settings.warm_start_iterations >= 0, "warm_start_iterations", settings.warm_start_iterations,
              "at least 0");
      require(settings.second_order_size >= 0, "second_order_size", settings.second_order_size, "at least 0");
    });
  }

  void set_points(Points<Scalar> points) {
    task_.cloud.points = std::move(points);
    phase_ = Phase::unchecked;
  }

  /// Takes points that are still to be written, as in `Cloud::survey`.
  template <std::invocable<Index, Index> Fill>
  Scalar fill_points(Points<Scalar> points, Index dimension, const Fill& fill) {
    set_points(std::move(points));
    const Scalar largest = task_.cloud.survey(team_, dimension, fill);
    ++task_.passes;
    phase_ = Phase::checked;
    return largest;
  }

  void set_region(Region<Scalar> region) {
    task_.region = std::move(region);
    start_again();
  }

  /// Starts from the nearest location in the points' bounding box, in place of their weighted mean.
  void start_near(Vector<Scalar> location) {
    team_.guard([&] { require_finite("location", location); });
    given_start_.vector() = std::move(location);
    origin_ = Origin::near_given;
    start_again();
  }

  void start_at_zero() {
    origin_ = Origin::zero;
    start_again();
  }

  Crew<Scalar, T>& team() { return team_; }
  const Task<Scalar>& task() const { return task_; }
  Index blocks() const { return task_.cloud.points.count(); }
  /// The best location so far.
  const Vector<Scalar>& y() const { return task_.location().vector(); }
  /// False if `y()` is known not to be one of the points.
  bool may_be_on_a_point() const {
    return warm_start_.base().weight_at_y > 0 || task_.location() != warm_start_.base().y.rounded;
  }
  /// The location of the latest lower bound.
  const Coordinates<Scalar>& latest() const {
    return phase_ == Phase::madm ? sweep_.y() : warm_start_.latest();
  }

  void begin(const Goal& goal) {
    team_.begin(goal, {{"warm_start_iterations", settings_.warm_start_iterations},
                       {"second_order_size", settings_.second_order_size},
                       {"the region", task_.confined()}});
    reset_counts();
    team_.together([this] { prepare(); });
  }

  void reset_counts() { task_.passes = kept_.warm_start_iterations = kept_.madm_iterations = 0; }

  /// Checks new points and measures the start, if that is still to be done.
  void prepare() {
    if (phase_ == Phase::unchecked) {
      task_.cloud.survey(team_);
      ++task_.passes;
      phase_ = Phase::checked;
    }
    if (phase_ != Phase::checked) return;
    start_ = task_.cloud.mean;
    choose_start();
    const Scalar size = task_.cloud.live_points * Scalar(task_.cloud.dimension);
    warm_start_.start(team_, task_, start_, size >= Scalar(settings_.second_order_size));
    phase_ = Phase::warm_start;
    steps_ = idle_ = 0;
    milestone_ = infinity<Scalar>;
    task_.describe(kept_);
  }

  template <class Control>
  bool sweep(Scalar gamma, Control& control) {
    team_.together([&] { step(gamma, control); });
    return control.due();
  }

  Check check(const Goal& /*goal*/, bool /*last*/) const {
    Check check = task_.check();
    if (stalled()) check.verdict = Status::stalled;
    return check;
  }

  bool stalled() const {
    if (phase_ != Phase::madm) return warm_start_.exhausted();
    return idle_ >= madm_patience || std::isnan(sweep_.residual()) ||
           task_.gap(task_.objective()) <= 2 * sweep_.resolution(task_);
  }

  void keep() { task_.describe(kept_); }

  splitvi::fermat_weber::Result<Scalar> result(const Summary& summary) const {
    auto result = kept_;
    static_cast<Summary&>(result) = summary;
    result.passes = task_.passes;
    return result;
  }

 private:
  enum class Origin { mean, near_given, zero };
  enum class Phase { unchecked, checked, warm_start, madm };
  /// The iterations that a phase may take without narrowing the gap by a tenth.
  static constexpr Index warm_start_patience = 60, madm_patience = 2000;

  template <class Control>
  void step(Scalar gamma, Control& control) {
    const bool hands_over =
        steps_ >= settings_.warm_start_iterations || warm_start_.stuck() || idle_ >= warm_start_patience;
    // Should the region's projection throw, the next call starts again.
    const Phase phase = std::exchange(phase_, Phase::checked);
    if (phase == Phase::madm) {
      sweep_.iterate(team_, task_, gamma, control);
    } else if (hands_over) {
      sweep_.start(team_, task_, warm_start_.base(), {.unit_free = true});
      idle_ = 0;
    } else {
      warm_start_.step(team_, task_);
    }
    phase_ = phase == Phase::madm || hands_over ? Phase::madm : Phase::warm_start;
    ++(phase_ == Phase::madm ? kept_.madm_iterations : kept_.warm_start_iterations);
    ++steps_;
    note_progress();
  }

  void start_again() {
    if (phase_ != Phase::unchecked) phase_ = Phase::checked;
  }

  void choose_start() {
    if (origin_ == Origin::zero) start_.set_zero(start_.size());
    if (origin_ == Origin::near_given) {
      require_size("the start location", given_start_.size(), start_.size());
      start_ = given_start_;
      task_.cloud.clamp(start_);
    }
    task_.restart(start_);
  }

  void note_progress() {
    const Scalar gap = task_.gap(task_.objective());
    idle_ = gap < Scalar(0.9) * milestone_ ? 0 : idle_ + 1;
    if (idle_ == 0) milestone_ = gap;
  }

  Crew<Scalar, T> team_;
  Settings settings_;
  Task<Scalar> task_;
  WarmStart<Scalar> warm_start_;
  Sweep<Scalar> sweep_;
  Coordinates<Scalar> given_start_, start_;
  Origin origin_ = Origin::mean;
  Phase phase_ = Phase::unchecked;
  Index steps_ = 0, idle_ = 0;
  Scalar milestone_ = 0;
  splitvi::fermat_weber::Result<Scalar> kept_;
};

}  // namespace splitvi::detail::fermat_weber

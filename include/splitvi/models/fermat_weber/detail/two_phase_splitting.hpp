#pragma once

#include <cmath>
#include <utility>

#include "splitvi/models/fermat_weber/detail/newton_phase.hpp"
#include "splitvi/models/fermat_weber/detail/newton_start.hpp"
#include "splitvi/models/fermat_weber/detail/sweep.hpp"
#include "splitvi/models/fermat_weber/settings.hpp"
#include "splitvi/penalties/curvature_penalty.hpp"

namespace splitvi::detail::fermat_weber {

/// The rule of the second phase. It does not depend on units.
inline CurvaturePenalty finishing_rule() { return CurvaturePenalty{100, 10}; }

/// The splitting behind `solve`. Its sweep is a step of the warm start for as long as that makes progress,
/// and from then on an iteration of MADM from the curvature start at the best location.
template <Real S, Team T>
class TwoPhaseSplitting {
 public:
  using Scalar = S;
  static constexpr double default_tolerance = default_relative_gap;

  TwoPhaseSplitting(T team, const Settings& settings) : team_(std::move(team)), settings_(settings) {
    team_.guard([&] {
      require(settings.warm_start_iterations >= 0, "warm_start_iterations", settings.warm_start_iterations,
              "at least 0");
      require(settings.second_order_size >= 0, "second_order_size", settings.second_order_size, "at least 0");
    });
  }

  void set_points(Points<Scalar> points) {
    tracker_.point_set.points = std::move(points);
    phase_ = Phase::unchecked;
  }

  /// Takes points of a known shape that are still to be written, as in `PointSet::summarise`.
  template <std::invocable<Index, Index> Fill>
  Scalar fill_points(Points<Scalar> points, const PointSet<Scalar>& shape, const Fill& fill) {
    set_points(std::move(points));
    tracker_.point_set.share_shape_with(shape);
    const Scalar largest = tracker_.point_set.summarise(team_, fill);
    ++tracker_.passes;
    phase_ = Phase::checked;
    return largest;
  }

  void set_region(Region<Scalar> region) {
    tracker_.region = std::move(region);
    start_again();
  }

  /// Starts from the nearest location in the points' bounding box, in place of their weighted mean.
  void start_near(Vector<Scalar> location) {
    team_.guard([&] { require_finite("location", location); });
    given_start_.vector() = std::move(location);
    origin_ = Origin::near_given;
    start_again();
  }

  /// For one of very many groups, in one process.
  void start_by_plain_newton() { origin_ = Origin::plain_newton; }

  void start_at_zero() {
    origin_ = Origin::zero;
    start_again();
  }

  GuardedTeam<Scalar, T>& team() { return team_; }
  const GapTracker<Scalar>& tracker() const { return tracker_; }
  Index blocks() const { return tracker_.point_set.points.count(); }
  /// The best location so far.
  const Vector<Scalar>& y() const { return tracker_.location().vector(); }
  /// False if `y()` is known not to be one of the points.
  bool may_be_on_a_point() const {
    return newton_.base().weight_at_y > 0 || tracker_.location() != newton_.base().y.rounded;
  }
  /// The location of the latest lower bound.
  const Coordinates<Scalar>& latest() const { return phase_ == Phase::madm ? sweep_.y() : newton_.latest(); }

  void begin(const Goal& goal) {
    team_.begin(goal, {{"warm_start_iterations", settings_.warm_start_iterations},
                       {"second_order_size", settings_.second_order_size},
                       {"the region", tracker_.confined()},
                       {"the use of warm_start", origin_ == Origin::near_given}});
    reset_counts();
    team_.together([this] { prepare(); });
  }

  void reset_counts() { tracker_.passes = kept_.warm_start_iterations = kept_.madm_iterations = 0; }

  /// Checks new points and measures the start, if that is still to be done.
  void prepare() {
    if (phase_ == Phase::newton || phase_ == Phase::madm) return;
    PointSet<Scalar>& point_set = tracker_.point_set;
    const bool summarised = phase_ == Phase::checked && !point_set.sampled;
    if (!summarised) point_set.agree_on_shape(team_);
    if (summarised || !start_from_sample()) {
      if (!summarised) {
        point_set.summarise(team_);
        ++tracker_.passes;
        phase_ = Phase::checked;
      }
      choose_start();
      newton_.start(team_, tracker_, start_, settings_.second_order_size);
    }
    phase_ = Phase::newton;
    steps_ = idle_ = 0;
    milestone_ = infinity<Scalar>;
    tracker_.describe(kept_);
  }

  template <class Control>
  bool sweep(Scalar gamma, Control& control) {
    team_.together([&] { step(gamma, control); });
    return control.due();
  }

  Check check(const Goal& /*goal*/, bool /*last*/) const {
    Check check = tracker_.check();
    if (stalled()) check.verdict = Status::stalled;
    return check;
  }

  bool stalled() const {
    if (phase_ != Phase::madm) return newton_.exhausted();
    return idle_ >= madm_patience || is_nan(sweep_.residual()) ||
           tracker_.gap(tracker_.objective()) <= 2 * sweep_.resolution(tracker_);
  }

  void keep() { tracker_.describe(kept_); }

  splitvi::fermat_weber::Result<Scalar> result(const Summary& summary) const {
    auto result = kept_;
    static_cast<Summary&>(result) = summary;
    result.passes = tracker_.passes;
    return result;
  }

 private:
  enum class Origin { mean, plain_newton, near_given, zero };
  enum class Phase { unchecked, checked, newton, madm };
  /// The iterations that a phase may take without narrowing the gap by a tenth.
  static constexpr Index newton_patience = 60, madm_patience = 2000;

  template <class Control>
  void step(Scalar gamma, Control& control) {
    const bool hands_over =
        steps_ >= settings_.warm_start_iterations || newton_.stuck() || idle_ >= newton_patience;
    // Should the region's projection throw, the next call starts again.
    const Phase phase = std::exchange(phase_, Phase::checked);
    if (phase == Phase::madm) {
      sweep_.iterate(team_, tracker_, gamma, control);
    } else if (hands_over) {
      sweep_.start(team_, tracker_, newton_.base(), {.unit_free = true});
      idle_ = 0;
    } else {
      newton_.step(team_, tracker_);
    }
    phase_ = phase == Phase::madm || hands_over ? Phase::madm : Phase::newton;
    ++(phase_ == Phase::madm ? kept_.madm_iterations : kept_.warm_start_iterations);
    ++steps_;
    note_progress();
  }

  void start_again() {
    if (phase_ != Phase::unchecked) phase_ = Phase::checked;
  }

  /// Returns false if the points are too few for a sample, or the sample has misjudged them.
  bool start_from_sample() {
    PointSet<Scalar>& point_set = tracker_.point_set;
    const Fidelity sample = Fidelity::first_for(point_set.rows);
    if (sample.exact() || origin_ == Origin::near_given || settings_.warm_start_iterations == 0) return false;
    if (!point_set.summarise_sample(team_, sample.stride)) return false;
    choose_start();
    return newton_.start(team_, tracker_, start_, settings_.second_order_size, sample) &&
           refine_start(newton_, point_set.rows, team_, tracker_);
  }

  void choose_start() {
    start_ = tracker_.point_set.mean;
    if (origin_ == Origin::zero) start_.set_zero(start_.size());
    if (origin_ == Origin::near_given) {
      require_size("the start location", given_start_.size(), start_.size());
      start_ = given_start_;
      tracker_.point_set.clamp(start_);
    }
    tracker_.restart(start_);
    if (origin_ == Origin::plain_newton && !tracker_.confined())
      tracker_.passes += take_plain_newton_steps(tracker_.point_set, start_);
  }

  void note_progress() {
    const Scalar gap = tracker_.gap(tracker_.objective());
    idle_ = gap < Scalar(0.9) * milestone_ ? 0 : idle_ + 1;
    if (idle_ == 0) milestone_ = gap;
  }

  GuardedTeam<Scalar, T> team_;
  Settings settings_;
  GapTracker<Scalar> tracker_;
  NewtonPhase<Scalar> newton_;
  Sweep<Scalar> sweep_;
  Coordinates<Scalar> given_start_, start_;
  Origin origin_ = Origin::mean;
  Phase phase_ = Phase::unchecked;
  Index steps_ = 0, idle_ = 0;
  Scalar milestone_ = 0;
  splitvi::fermat_weber::Result<Scalar> kept_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>

#include "splitvi/models/fermat_weber/detail/projected_region.hpp"
#include "splitvi/models/fermat_weber/detail/sphere_newton.hpp"
#include "splitvi/models/fermat_weber/detail/two_phase_splitting.hpp"
#include "splitvi/models/fermat_weber/sphere_result.hpp"

namespace splitvi::detail::fermat_weber {

/// The splitting behind `solve_on_sphere`: it solves the planar problem in a projection about the current
/// place, and moves the projection to the answer. The planar objective lies above the spherical one and
/// touches it at the centre, so each round descends, and the spherical optimum is the fixed point. Many
/// places on the whole sphere go to `SphereNewton` first, which usually finishes.
template <Team T>
class SphereSplitting {
 public:
  using Scalar = double;
  static constexpr double default_tolerance = default_relative_gap;

  SphereSplitting(T team, SphereRegion region)
      : plane_(std::move(team), {.second_order_size = std::numeric_limits<Index>::max()}),
        region_(std::move(region)) {}

  void set_points(Points<double> points) {
    places_.points = std::move(points);
    started_ = false;
  }

  GuardedTeam<double, T>& team() { return plane_.team(); }
  Index blocks() const { return places_.points.count(); }
  /// The current (latitude, longitude).
  Eigen::Vector2d y() const { return {projection_.centre().north, wrapped(projection_.centre().east)}; }

  void begin(const Goal& goal) {
    team().begin(goal, {{"the region", !region_.whole_sphere()}});
    relative_goal_ = goal.options().relative_tolerance.value_or(infinity<double>);
    absolute_goal_ = goal.options().absolute_tolerance.value_or(infinity<double>);
    passes_ = 0;
    plane_.reset_counts();
    if (!started_) team().together([this] { start(); });
    keep();
  }

  template <class Control>
  bool sweep(double gamma, Control& control) {
    return team().together([&] { return step(gamma, control); });
  }

  Check check(const Goal& /*goal*/, bool /*last*/) const {
    Check check{.residual = gap_, .relative_residual = gap_ == 0 ? 0 : gap_ / objective_};
    if (!in_newton_ && idle_rounds_ >= 4 && !centre_step_) check.verdict = Status::stalled;
    return check;
  }

  void keep() {
    kept_.location = y();
    kept_.latitude = kept_.location[0];
    kept_.longitude = kept_.location[1];
    kept_.objective = objective_;
    kept_.gap = gap_;
    kept_.may_be_local = !convex();
  }

  /// A move of the projection counts as an iteration of the warm start.
  SphereResult result(const Summary& summary) const {
    SphereResult result = kept_;
    const auto planar = plane_.result(summary);
    static_cast<Summary&>(result) = summary;
    result.madm_iterations = planar.madm_iterations;
    result.warm_start_iterations = summary.iterations - planar.madm_iterations;
    result.passes = passes_ + planar.passes;
    return result;
  }

 private:
  static constexpr Index most_steps_in_a_round = 500;

  /// The way from the projection's centre to the planar answer.
  struct CentreStep {
    ProjectedRegion region;
    NorthEast offset, end;
    double ceiling;  ///< The highest objective that is accepted at its end.
    double share = 1;
  };

  template <class Control>
  bool step(double gamma, Control& control) {
    if (in_newton_) {
      newton_.step(team(), places_) ? follow_newton() : start_projection(newton_.base().centre);
      passes_ += newton_.take_passes();
      return false;
    }
    const GapTracker<double>& tracker = plane_.tracker();
    const double wanted = std::min(relative_goal_ * objective_, absolute_goal_) / 8;
    if (!centre_step_ && (plane_.stalled() || tracker.unscaled_gap(tracker.objective()) <= wanted ||
                          steps_ >= most_steps_in_a_round)) {
      plan_centre_step();
      // The search for the point is this iteration's pass.
      if (plane_.may_be_on_a_point()) {
        aim_at_point();
        return false;
      }
    }
    if (centre_step_) {
      take_centre_step();
      return false;
    }
    plane_.sweep(gamma, control);
    ++steps_;
    narrow_gap();
    return control.due();
  }

  /// Starts from the direction of the weighted mean in space.
  void start() {
    places_.agree_on_shape(team());
    require(places_.dimension == 2, "the number of columns", places_.dimension, "2: latitude and longitude");
    const Fidelity sample = Fidelity::first_for(places_.rows);
    in_newton_ = !sample.exact() && region_.whole_sphere() && newton_.start(team(), places_, sample);
    passes_ += newton_.take_passes();
    if (in_newton_) {
      follow_newton();
    } else {
      places_.summarise(team());
      passes_ += 2;
      start_projection(ProjectedRegion(region_, projection_).admit(pass_.mean(team(), places_, 1)));
    }
    started_ = true;
  }

  void follow_newton() {
    projection_ = AzimuthalProjection(newton_.base().centre);
    const auto in_kilometres = [this](double cost) {
      return opaque(cost * earth_radius) / places_.weight_scale;
    };
    objective_ = in_kilometres(newton_.base().objective);
    gap_ = in_kilometres(newton_.gap(places_));
    spread_ = newton_.base().spread;
    reach_ = 2 * newton_.base().objective / places_.total_weight;
  }

  void start_projection(NorthEast centre) {
    offsets_.resize(places_.points.count(), 2);
    move_centre(centre);
    centre_step_.reset();
    idle_rounds_ = 0;
    least_objective_ = objective_;
    least_gap_ = infinity<double>;
    in_newton_ = false;
  }

  void move_centre(NorthEast centre) {
    projection_ = AzimuthalProjection({centre.north, wrapped(centre.east)});
    const auto project = [this](Index first, Index last) {
      return pass_.project(places_, projection_.centre(), first, last, offsets_.data());
    };
    const Points<double>& places = places_.points;
    spread_ = plane_.fill_points({Table<double>::of(offsets_), places.a, places.weighted,
                                  kernels_for<double>(places.kernels->instruction_set)},
                                 places_, project);
    if (!region_.whole_sphere()) plane_.set_region(ProjectedRegion(region_, projection_));
    plane_.start_at_zero();
    plane_.prepare();
    scaled_objective_ = plane_.tracker().objective();
    objective_ = plane_.tracker().point_set.unscaled_cost(scaled_objective_);
    reach_ =
        plane_.tracker().reach(scaled_objective_) / plane_.tracker().point_set.length_scale / earth_radius;
    gap_ = infinity<double>;
    steps_ = 0;
    narrow_gap();
  }

  void plan_centre_step() {
    ProjectedRegion region(region_, projection_);
    const NorthEast offset{plane_.y()[0], plane_.y()[1]}, end = region.place_of(offset);
    centre_step_ = CentreStep{std::move(region), offset, end, objective_ + 8 * gap_floor()};
    idle_rounds_ = gap_ < 0.99 * least_gap_ ? 0 : idle_rounds_ + 1;
    least_gap_ = std::min(least_gap_, gap_);
  }

  /// A planar answer at one of the points becomes exactly that place.
  void aim_at_point() {
    ++passes_;
    const Tally<double> all = pass_.reduce(team(), places_, [this](Index part, Tally<double>& tally) {
      for (Index row = places_.begin(part); row < places_.end(part); ++row) {
        if (NorthEast{offsets_(row, 0), offsets_(row, 1)} != centre_step_->offset ||
            places_.points.weight(row) == 0)
          continue;
        tally.least(0) = 0;
        for (Index k = 0; k < 2; ++k) tally.least(k + 1) = places_.points.b(row, k);
        return;
      }
    });
    if (all.least(0) == 0) centre_step_->end = centre_step_->region.admit({all.least(1), all.least(2)});
  }

  /// A region looks different from afar, so a long step along its edge may overshoot, and is then halved.
  void take_centre_step() {
    move_centre(centre_step_->end);
    centre_step_->share /= 2;
    if (objective_ > centre_step_->ceiling && centre_step_->share > 1e-6 && !region_.whole_sphere()) {
      centre_step_->end = centre_step_->region.place_of(centre_step_->offset * centre_step_->share);
      return;
    }
    centre_step_.reset();
    if (objective_ < least_objective_ * (1 - plane_.tracker().point_set.rounding)) idle_rounds_ = 0;
    least_objective_ = std::min(least_objective_, objective_);
  }

  /// What the rounding of the sums and of a place in degrees can add to the objective.
  double gap_floor() const {
    const double weight = places_.total_weight / places_.weight_scale;
    return places_.rounding * objective_ + weight * earth_radius * epsilon<double>;
  }

  /// The planar bound holds on the sphere up to the projection's distortion between its centre and the place
  /// where the bound was found. That turns each direction by less than their distance times `spread_`, both
  /// as angles. The factor 2 covers multipliers that are not unit directions.
  void narrow_gap() {
    const GapTracker<double>& tracker = plane_.tracker();
    const double turn = plane_.latest().norm() / earth_radius * spread_;
    gap_ = std::min(gap_, 2 * tracker.unscaled_gap(scaled_objective_) + 2 * turn * objective_);
  }

  /// A distance is convex up to a quarter circle, and the optimum is within `reach_` of the centre. The edges
  /// of a set in degrees bend like the parallels, by tan(latitude), which the nearer points must outweigh.
  bool convex() const {
    constexpr double quarter = std::numbers::pi / 2;
    if (region_.whole_sphere()) return spread_ + std::min(reach_, spread_) <= quarter;
    if (region_.cap())
      return spread_ + reach_ <= quarter && region_.cap()->kilometres <= quarter * earth_radius;
    return std::abs(projection_.centre().north) * degree + spread_ + 2 * reach_ <= quarter;
  }

  TwoPhaseSplitting<double, T> plane_;
  SphereRegion region_;
  PointSet<double> places_;
  AzimuthalProjection projection_{{0, 0}};
  std::optional<CentreStep> centre_step_;
  Eigen::Matrix<double, Eigen::Dynamic, 2, Eigen::ColMajor> offsets_;  ///< The points in the projection.
  SpherePass<GuardedTeam<double, T>> pass_;
  SphereNewton<GuardedTeam<double, T>> newton_;
  double reach_ = 0;   ///< The angle within which the optimum lies.
  double spread_ = 0;  ///< The largest angle between the centre and a point.
  double scaled_objective_ = 0, objective_ = 0, gap_ = 0, least_objective_ = 0, least_gap_ = 0;
  double relative_goal_ = 0, absolute_goal_ = 0;
  Index steps_ = 0, idle_rounds_ = 0, passes_ = 0;
  bool started_ = false, in_newton_ = false;
  SphereResult kept_;
};

}  // namespace splitvi::detail::fermat_weber

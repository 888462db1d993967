#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/linear/detail/anderson.hpp"
#include "splitvi/subvi/detail/coordinate_scales.hpp"
#include "splitvi/subvi/detail/symmetry_test.hpp"

namespace splitvi {
namespace detail {

/// Keeps a step t near 1/L, where L is the largest slope seen lately.
template <Real Scalar>
class StepLength {
 public:
  Scalar value() const { return step_; }

  void set(Scalar step) {
    step_ = step;
    steepest_ = 0;
    seen_ = 0;
  }

  /// Takes in a secant slope, keeps t·slope ≤ limit, and returns whether t changed.
  bool observe(Scalar slope, Scalar limit) {
    steepest_ = std::max(steepest_, slope);
    if (step_ * slope > limit) {
      // A longer step that had to be taken back makes the next attempt wait longer.
      if (grew_) window_ *= 2;
      grew_ = false;
      set(std::max(safety * limit / slope, step_ / widest_change));
      return true;
    }
    if (++seen_ < window_) return false;
    const bool grows = step_ * steepest_ < limit / slack;
    grew_ = grew_ || grows;
    set(grows ? step_ / std::max(2 * step_ * steepest_ / limit, 1 / widest_change) : step_);
    return grows;
  }

 private:
  /// A cut leaves room for a steeper secant, and t grows only with much to gain: each change costs the
  /// acceleration its history.
  static constexpr Scalar safety = Scalar(0.6), slack = 10;
  /// The secant to a far point of a steep operator says little about this one.
  static constexpr Scalar widest_change = 100;

  Scalar step_ = 0, steepest_ = 0;
  Index seen_ = 0, window_ = 8;
  bool grew_ = false;
};

/// Iterates on z with x = P[z], under Anderson acceleration. The step z⁺ = x − tF(x) costs one call of f.
/// Where F turns too much for it, the extragradient step z⁺ = x − tF(P[x − tF(x)]) takes over, which needs
/// only monotonicity. Both run in the variables of `CoordinateScales`, and z is kept in those.
template <Real Scalar>
class ProjectionSolver {
 public:
  static constexpr std::string_view name = "projection";

  ProjectionSolver(Index max_iterations, bool exact) : max_iterations_(max_iterations), exact_(exact) {}

  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    return solve(sub_vi, x, max_iterations_);
  }

  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x, Index max_iterations) {
    if (!start(sub_vi, x, false)) return false;
    for (effort_ = 1; effort_ <= max_iterations && !sub_vi.out_of_time(); ++effort_) {
      image_ = z_;
      if (visit(sub_vi, x)) return true;
      if (extragradient_ && !stale_) {
        base_ = point_;
        if (visit(sub_vi, x)) return true;
        step_from(base_);
      }
      if (stagnates()) {
        if (is_rounding(sub_vi, x, least_error_ / std::sqrt(Scalar(x.size())), stagnant_rounding))
          return true;
        // A gradient seems to turn only while t is too long, which the secants mend.
        if (turned_ && symmetry_.refuted() && !extragradient_) extragradient_ = stale_ = true;
      }
      if (sub_vi.slopes().outdated_near_poles(sub_vi.oracle().bounds(), x)) {
        sub_vi.slopes().measure(sub_vi.oracle(), x);
        if (!start(sub_vi, x, true)) return false;
      } else if (!stale_) {
        anderson_.advance(z_, image_);
      } else if (!restart(sub_vi, x)) {
        return false;
      }
    }
    return false;
  }

  Index effort() const { return effort_; }

 private:
  /// An error that has not halved in three lengths of the acceleration's memory stagnates.
  static constexpr Index memory = 10, patience = 3 * memory;
  /// The margin over rounding that is then granted.
  static constexpr Scalar stagnant_rounding = 100;
  /// The residual need not fall at each step, so an extrapolation may raise it by this factor.
  static constexpr Scalar tolerated_growth = 2;
  /// Limits on t·L, below the 2 and the 1 at which the two kinds of step cease to converge.
  static constexpr Scalar gradient_limit = Scalar(1.7), extragradient_limit = Scalar(0.95);
  /// Relative to the point. The slope of a shorter secant is mostly rounding.
  static constexpr Scalar shortest_secant = 1000 * epsilon<Scalar>;
  /// R is made anew once f has turned out this many times steeper.
  static constexpr Scalar outdated_gain = 10;
  /// The 2-norm of a matrix is seldom over twice that of its rows, and the secants correct a wrong guess.
  static constexpr Scalar first_gain = Scalar(1.5);

  template <AnySubVi Sub>
  bool start(const Sub& sub_vi, Vector<Scalar>& x, bool refits) {
    if (z_.size() != x.size()) {
      for (auto* vector :
           {&z_, &image_, &base_, &point_, &value_, &last_point_, &last_value_, &error_, &normal_}) {
        vector->setZero(x.size());
      }
      anderson_.resize(x.size(), memory, tolerated_growth);
    }
    fit_step(sub_vi, x, refits);
    if (!same(x, point_)) normal_.setZero();
    milestone_ = infinity<Scalar>;
    waited_ = 0;
    turned_ = false;
    if (!restart(sub_vi, x)) return false;
    // The normal is a guess, so the first step may be somewhat worse than the start and still replace it.
    error_ = value_;
    least_error_ =
        Sub::Oracle::composite ? infinity<Scalar> : 10 * safe_norm(scales_.times(error_ += normal_));
    return true;
  }

  /// Sets R, and 1/t = gain·slope + ‖RQR‖, when Q or the slopes have changed, and when f has turned out far
  /// steeper than R was made for. The gain is learnt from the step that held so far.
  template <AnySubVi Sub>
  void fit_step(const Sub& sub_vi, const Vector<Scalar>& x, bool refits) {
    const bool same_slopes = slopes_version_ == sub_vi.slopes().version();
    Scalar gain = first_gain;
    if (same_slopes && scales_.slope() > 0) {
      const Scalar slope = std::max(1 / step_.value() - scales_.metric_norm(), Scalar(0.01) / step_.value());
      gain = std::max(slope / scales_.slope(), Scalar(0.5));
    }
    refits = refits || !same_slopes || scales_.is_box() != sub_vi.oracle().bounds().is_box();
    if (!refits && metric_version_ == sub_vi.metric().version() && gain <= outdated_gain * gain_) return;
    scales_.update(sub_vi, x, gain_ = gain);
    const Scalar slope = gain * scales_.slope() + scales_.metric_norm();
    step_.set(1 / (slope > 0 ? slope : scales_.typical()));
    metric_version_ = sub_vi.metric().version();
    slopes_version_ = sub_vi.slopes().version();
    stale_ = true;
  }

  /// image = R⁻¹x − tRF, with the latest value of F.
  void step_from(const Vector<Scalar>& x) { scales_.step(x, -step_.value(), value_, image_); }

  /// Takes the first step from x. A new v only shifts the iteration, so the history of the last sub-VI serves
  /// on unless Q or t has changed.
  template <AnySubVi Sub>
  bool restart(const Sub& sub_vi, const Vector<Scalar>& x) {
    point_ = x;
    sub_vi.evaluate(point_, value_);
    if (!all_finite(value_)) return false;
    if (std::exchange(stale_, false)) anderson_.reset();
    anderson_.shift();
    symmetry_.forget_secant();
    scales_.step(point_, step_.value(), normal_, z_);
    step_from(point_);
    if (!extragradient_) anderson_.advance(z_, image_);
    return true;
  }

  /// Evaluates F at P[image], moves image one step on, and keeps the best point so far in x. Returns whether
  /// that point is accurate enough.
  template <AnySubVi Sub>
  bool visit(const Sub& sub_vi, Vector<Scalar>& x) {
    last_point_.swap(point_);
    last_value_.swap(value_);
    point_ = image_ = scales_.times(image_);
    const Scalar step = step_.value();
    sub_vi.oracle().backward(point_, scales_.steps(step));
    scales_.force_between(point_, image_, step, error_);
    Bounds<Scalar>& bounds = sub_vi.oracle().bounds();
    bounds.keep_off_poles(point_, last_point_, pole_approach<Scalar>, sub_vi.slopes().lengths());
    sub_vi.evaluate(point_, value_);
    error_ += value_;
    step_from(point_);

    const Scalar error = safe_norm(scales_.times(error_));
    if (!is_finite(error)) {
      if (!bounds.find_poles(point_, *sub_vi.oracle().force(point_), x)) step_.set(step / 4);
      stale_ = true;
      return false;
    }
    const bool done = (!exact_ && sub_vi.accepts(point_, error_)) ||
                      is_rounding(sub_vi, point_, max_norm(scales_.times(error_)), 2);
    if (done || error < least_error_) {
      x = point_;
      normal_ = error_ - value_;
    }
    least_error_ = std::min(least_error_, error);
    observe_secant();
    return done;
  }

  template <AnySubVi Sub>
  bool is_rounding(const Sub& sub_vi, const Vector<Scalar>& x, Scalar error, Scalar margin) const {
    const Scalar terms = max_norm(scales_.times(sub_vi.target())) + max_norm(scales_.over(x)) / step_.value();
    return error <= margin * epsilon<Scalar> * terms;
  }

  /// It uses up the last point and value.
  void observe_secant() {
    Vector<Scalar>& move = last_point_ -= point_;
    const Vector<Scalar>& change = last_value_ -= value_;
    const Scalar moved = safe_norm(scales_.over(move)), changed = safe_norm(scales_.times(change));
    if (!(moved > shortest_secant * safe_norm(scales_.over(point_)))) return;
    symmetry_.observe(move, change);
    // The short step is nonexpansive along a secant if t‖ΔF‖² ≤ 2ΔFᵀΔx.
    const Scalar along = dot(change, move /= moved);
    turned_ = turned_ || step_.value() * changed * (changed / moved) > 2 * along;
    stale_ = step_.observe(changed / moved, extragradient_ ? extragradient_limit : gradient_limit) || stale_;
  }

  bool stagnates() {
    if (++waited_ < patience) return false;
    const bool slow = least_error_ > milestone_ / 2;
    turned_ = turned_ && slow;
    milestone_ = least_error_;
    waited_ = 0;
    return slow;
  }

  Index max_iterations_;
  bool exact_;
  Anderson<Scalar> anderson_;
  StepLength<Scalar> step_;
  SymmetryTest<Scalar> symmetry_;
  CoordinateScales<Scalar> scales_;
  Vector<Scalar> z_, image_, base_, point_, value_, last_point_, last_value_, error_, normal_;
  Scalar least_error_ = 0, milestone_ = 0, gain_ = 0;
  Index waited_ = 0, effort_ = 0, metric_version_ = -1, slopes_version_ = -1;
  bool extragradient_ = false, turned_ = false, stale_ = false;
};

}  // namespace detail

/// Solves a sub-VI with values of f and projections alone. It suits any size, and slows as Q grows.
struct ProjectionSubVi {
  /// In one sub-VI. The outer iteration goes on from the best point found.
  Index max_iterations = 1000;
  /// Solve to rounding, whatever accuracy is asked for.
  bool exact = false;

  template <AnySubVi Sub>
  detail::ProjectionSolver<typename Sub::Scalar> prepare(Index /*size*/) const {
    static_assert(Sub::Oracle::callable, "splitvi: ProjectionSubVi needs an operator with a call f(x)");
    detail::require(max_iterations >= 1, "max_iterations", max_iterations, "at least 1");
    return {max_iterations, exact};
  }
};

}  // namespace splitvi

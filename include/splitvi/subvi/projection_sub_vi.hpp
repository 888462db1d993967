#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/core/anderson.hpp"
#include "splitvi/subvi/coordinate_scales.hpp"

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
      set(Scalar(0.6) * limit / slope);
      return true;
    }
    if (++seen_ < window_) return false;
    const bool grows = step_ * steepest_ < limit / 10;
    grew_ = grew_ || grows;
    set(grows ? step_ / std::max(2 * step_ * steepest_ / limit, Scalar(0.01)) : step_);
    return grows;
  }

 private:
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
    if (!start(sub_vi, x)) return false;
    for (effort_ = 1; effort_ <= max_iterations && !sub_vi.out_of_time(); ++effort_) {
      image_ = z_;
      if (visit(sub_vi, x)) return true;
      if (extragradient_ && !stale_) {
        base_ = point_;
        if (visit(sub_vi, x)) return true;
        step_from(base_);
      }
      if (stagnates()) {
        if (is_rounding(sub_vi, x, least_error_ / std::sqrt(Scalar(x.size())), 1 / step_.value(),
                        Scalar(100)))
          return true;
        if (turned_ && !extragradient_) extragradient_ = stale_ = true;
      }
      if (!stale_) {
        anderson_.advance(z_, image_);
      } else if (!restart(sub_vi, x)) {
        return false;
      }
    }
    return false;
  }

  Index effort() const { return effort_; }

 private:
  static constexpr Index memory = 10, patience = 30;

  template <AnySubVi Sub>
  bool start(const Sub& sub_vi, Vector<Scalar>& x) {
    if (z_.size() != x.size()) {
      for (auto* vector :
           {&z_, &image_, &base_, &point_, &value_, &last_point_, &last_value_, &error_, &normal_}) {
        vector->setZero(x.size());
      }
      anderson_.resize(x.size(), memory, 2);
    }
    fit_step(sub_vi, x);
    if (x != point_) normal_.setZero();
    least_error_ = milestone_ = infinity<Scalar>;
    waited_ = 0;
    turned_ = false;
    return restart(sub_vi, x);
  }

  /// Sets 1/t to the slope of f plus ‖RQR‖ at first, when Q has changed, and when f has turned out far
  /// steeper than R was made for.
  template <AnySubVi Sub>
  void fit_step(const Sub& sub_vi, const Vector<Scalar>& x) {
    Scalar slope = 0;
    if (step_.value() == 0) {
      const Scalar length = max_norm(x);
      slope = typical_slope(sub_vi.side(), x, length > 0 ? length / 10 : 1);
    } else {
      slope = std::max(1 / step_.value() - scales_.metric_norm(), Scalar(0.01) / step_.value());
      if (metric_version_ == sub_vi.metric().version() && slope <= 10 * scales_.slope()) return;
    }
    scales_.update(sub_vi, slope);
    slope += scales_.metric_norm();
    step_.set(slope > 0 ? 1 / slope : 1);
    metric_version_ = sub_vi.metric().version();
    stale_ = true;
  }

  /// image = R⁻¹x − tRF, with the latest value of F.
  void step_from(const Vector<Scalar>& x) {
    image_ = scales_.over(x) - step_.value() * scales_.times(value_);
  }

  /// Takes the first step from x. A new v only shifts the iteration, so the history of the last sub-VI serves
  /// on unless Q or t has changed.
  template <AnySubVi Sub>
  bool restart(const Sub& sub_vi, const Vector<Scalar>& x) {
    point_ = x;
    sub_vi.evaluate(point_, value_);
    if (!std::isfinite(max_norm(value_))) return false;
    if (std::exchange(stale_, false)) anderson_.reset();
    anderson_.shift();
    z_ = scales_.over(point_) + step_.value() * scales_.times(normal_);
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
    sub_vi.project(point_);
    sub_vi.evaluate(point_, value_);
    const Scalar step = step_.value();
    error_ = value_ + (1 / step) * scales_.over(scales_.over(image_ - point_));
    step_from(point_);

    const Scalar error = safe_norm(scales_.times(error_));
    if (!std::isfinite(error)) {
      step_.set(step / 4);
      stale_ = true;
      return false;
    }
    const bool done = (!exact_ && sub_vi.accepts(point_, error_)) ||
                      is_rounding(sub_vi, point_, max_norm(scales_.times(scales_.times(error_))), 1 / step);
    if (done || error < least_error_) {
      x = point_;
      normal_ = error_ - value_;
    }
    least_error_ = std::min(least_error_, error);
    observe_secant();
    return done;
  }

  void observe_secant() {
    const Scalar moved = safe_norm(scales_.over(point_ - last_point_));
    const Scalar changed = safe_norm(scales_.times(value_ - last_value_));
    if (!(moved > 1000 * epsilon<Scalar> * safe_norm(point_))) return;
    // The short step is nonexpansive along a secant if t‖ΔF‖² ≤ 2ΔFᵀΔx.
    const Scalar along = (value_ - last_value_).dot((point_ - last_point_) / moved);
    turned_ = turned_ || step_.value() * changed * (changed / moved) > 2 * along;
    stale_ = step_.observe(changed / moved, extragradient_ ? Scalar(0.95) : Scalar(1.7)) || stale_;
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
  CoordinateScales<Scalar> scales_;
  Vector<Scalar> z_, image_, base_, point_, value_, last_point_, last_value_, error_, normal_;
  Scalar least_error_ = 0, milestone_ = 0;
  Index waited_ = 0, effort_ = 0, metric_version_ = -1;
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
    static_assert(Sub::Side::callable, "splitvi: ProjectionSubVi needs an operator with a call f(x)");
    detail::require(max_iterations >= 1, "max_iterations", max_iterations, "at least 1");
    return {max_iterations, exact};
  }
};

}  // namespace splitvi

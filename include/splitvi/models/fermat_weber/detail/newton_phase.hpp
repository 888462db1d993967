#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/models/fermat_weber/detail/local_model.hpp"

namespace splitvi::detail::fermat_weber {

/// The first phase: trust-region steps on `LocalModel`, one pass each, with nothing stored for a point.
template <Real Scalar>
class NewtonPhase {
 public:
  /// `second_order` lets the Hessian narrow the gap.
  template <Team T>
  void start(T& team, GapTracker<Scalar>& tracker, const Coordinates<Scalar>& location, bool second_order) {
    second_order_ = second_order;
    const Index n = tracker.point_set.dimension;
    base_.y.set(location);
    base_.probe.set_zero(n);
    if (n <= 2) base_.probe(0) = 1;
    visit_.weight = 0;
    measure(team, tracker, base_);
    fall_ = prove(tracker, base_, cone_);
    radius_ = tracker.reach(base_.objective);
    bulk_share_ = 1 - 1 / Scalar(n);
    last_length_ = 0;
    struggling_ = stuck_ = exhausted_ = false;
    offered_ = location;
  }

  template <Team T>
  void step(T& team, GapTracker<Scalar>& tracker) {
    model_.build(base_, cone_, bulk_share_);
    // At the limit of rounding, only the nearest point can still be a better location than the rounded y.
    exhausted_ = fall_ <= tracker.resolution(base_.y, base_.objective, base_.gradient.norm()) * Scalar(1.25);
    const bool visit = exhausted_ || (struggling_ && !cone_.visited && cone_.distance <= 2 * last_length_);
    const bool limited = visit ? aim_at_tip(tracker) : aim(tracker);
    stuck_ = !visit && !(step_.squared_norm() > 0);
    if (stuck_) return;
    choose_probe();
    measure(team, tracker, trial_);
    offer_rounded(team, tracker);
    accept_or_reject(tracker, visit, limited);
  }

  /// The accepted location.
  const Evaluation<Scalar>& base() const { return base_; }
  /// The location of the latest lower bound.
  const Coordinates<Scalar>& latest() const { return latest_; }
  /// The model proposes no step, though the gap could be smaller.
  bool stuck() const { return stuck_; }
  /// Rounding allows no smaller gap.
  bool exhausted() const { return exhausted_; }

 private:
  template <Team T>
  void measure(T& team, GapTracker<Scalar>& tracker, Evaluation<Scalar>& at) {
    pass_(team, tracker.point_set, at);
    ++tracker.passes;
    if (at.y.representable()) tracker.offer(at.y.rounded, at.objective);
  }

  /// A location between representable ones serves the lower bound alone, so its neighbour is measured too.
  template <Team T>
  void offer_rounded(T& team, GapTracker<Scalar>& tracker) {
    if (!trial_.y.representable() && trial_.y.rounded != offered_) {
      neighbour_.y.set(trial_.y.rounded);
      neighbour_.probe = trial_.probe;
      measure(team, tracker, neighbour_);
    }
    offered_ = trial_.y.rounded;
  }

  /// Finds the cone at y, bounds the optimum from below, and returns how far below f(y) the slope puts it.
  Scalar prove(GapTracker<Scalar>& tracker, const Evaluation<Scalar>& at, Cone<Scalar>& cone) {
    cone.find(at, tracker.point_set.length_scale, visit_);
    const Scalar reach = tracker.reach(at.objective), norm = at.gradient.norm();
    slope_ = (norm > at.weight_at_y ? 1 - at.weight_at_y / norm : 0) * at.gradient;
    Scalar fall = tracker.fall(at.y, slope_, reach);
    if (tracker.confined() && fall > 0) {
      lambda_ = -cone.pull() * cone.to_tip;
      fall = std::min(fall, fall_with_free_tip(tracker, at, cone, reach));
      lambda_ = -cone.rest;
      fall = std::min(fall, fall_with_free_tip(tracker, at, cone, reach));
    }
    tracker.bound_below(at.objective - fall, at.objective);
    if (second_order_) prove_to_second_order(tracker, at, std::max<Scalar>(norm - at.weight_at_y, 0));
    latest_ = at.y.rounded;
    return fall;
  }

  /// It claims no relative gap below (slope/W)², so that a far outlier, which inflates f, cannot excuse a
  /// poor location.
  static void prove_to_second_order(GapTracker<Scalar>& tracker, const Evaluation<Scalar>& at, Scalar slope) {
    const PointSet<Scalar>& point_set = tracker.point_set;
    const Scalar imbalance = slope / point_set.total_weight + 2 * point_set.rounding;
    const Scalar fall = second_order_fall(at, imbalance * point_set.total_weight, point_set.rounding);
    tracker.bound_below(at.objective - std::max(fall, imbalance * imbalance * at.objective), at.objective);
  }

  /// The cone's λ may be any vector of norm at most a, at a loss of a‖t‖ + λᵀt. Alternating projections find
  /// the one that, with the region's normal force, best balances the other points.
  Scalar fall_with_free_tip(GapTracker<Scalar>& tracker, const Evaluation<Scalar>& at,
                            const Cone<Scalar>& cone, Scalar reach) {
    const Scalar short_length = std::min(reach, Scalar(1e-5) * tracker.magnitude(at.y, reach));
    Scalar best = infinity<Scalar>, imbalance = infinity<Scalar>;
    for (int round = 0; round < 200; ++round) {
      if (lambda_.norm() > cone.weight) lambda_ *= cone.weight / lambda_.norm();
      slope_ = cone.rest + lambda_;
      const Scalar loss = std::max<Scalar>(0, cone.weight * cone.distance + lambda_.dot(cone.to_tip));
      best = std::min(best, loss + tracker.fall(at.y, slope_, reach));
      if (!(slope_.norm() > 0) || loss > best) break;
      const Scalar t = short_length / slope_.norm();
      const Coordinates<Scalar>& tangent = tracker.projected_descent(at.y, slope_, t);
      if (!(tangent.norm() / t < Scalar(0.99) * imbalance)) break;
      imbalance = tangent.norm() / t;
      lambda_ += tangent / t;
    }
    return best;
  }

  /// Aims at the nearest point itself, to learn how many others lie there.
  bool aim_at_tip(GapTracker<Scalar>& tracker) {
    trial_.y = cone_.tip;
    tracker.confine(trial_.y);
    base_.y.step_to(trial_.y, tracker.point_set.length_scale, step_);
    return false;
  }

  /// Aims at the model's minimiser within the radius, and returns whether the radius held it back.
  bool aim(GapTracker<Scalar>& tracker) {
    const Scalar scale = tracker.point_set.length_scale, reach = tracker.reach(base_.objective),
                 force = fall_ / reach;
    radius_ = std::min(radius_, reach / 2);
    // A little damping keeps a direction in which f is flat from being steered by rounding.
    Scalar damping = Scalar(1e-3) * force / reach;
    int round = 0;
    for (; round < 40; ++round) {
      model_.minimise(tracker, base_.y, cone_, damping, trial_.y);
      base_.y.step_to(trial_.y, scale, step_);
      if (step_.norm() <= Scalar(1.01) * radius_) break;
      damping = std::max(4 * damping, force / radius_);
    }
    // Rounding the target saves a pass, and does no harm while it hardly changes the gradient.
    const Scalar from_tip = (step_ - cone_.to_tip).norm();
    const Scalar curvature = base_.curvature + (from_tip > 0 ? cone_.weight / from_tip : 0);
    if (curvature * trial_.y.remainder.norm() <= Scalar(1e-3) * force) {
      step_ -= trial_.y.remainder;
      trial_.y.remainder.set_zero(step_.size());
    }
    return round > 0;
  }

  /// Outside the plane, v follows the soft direction as in a power iteration, or else the step.
  void choose_probe() {
    if (base_.probe.size() <= 2 || !(step_.norm() > 0)) {
      trial_.probe = base_.probe;
    } else if (model_.top_share() > Scalar(0.3)) {
      trial_.probe = model_.top_direction();
    } else {
      trial_.probe = step_ / step_.norm();
    }
  }

  /// Accepts or rejects the trial, and sets the next radius. Where rounding hides the change of f, as beside
  /// a far outlier, the slopes decide.
  void accept_or_reject(GapTracker<Scalar>& tracker, bool visit, bool limited) {
    const Scalar length = step_.norm(), noise = tracker.point_set.rounding * base_.objective / 8;
    const Scalar slope_before = base_.gradient.dot(step_) + base_.weight_at_y * length;
    const Scalar slope_after = trial_.gradient.dot(step_) - trial_.weight_at_y * length;
    if (!visit && step_.size() > 2) learn_bulk_share(tracker);

    const Scalar fall = prove(tracker, trial_, cone_at_trial_), rise = trial_.objective - base_.objective;
    const Scalar progress = (fall / trial_.objective) / (fall_ / base_.objective);
    const bool accepted = rise < -noise || (rise <= noise && (slope_after <= 0 || progress < 1));
    struggling_ = !visit && (!accepted || progress > Scalar(0.5));

    if (!visit) {
      // The secant of the slopes puts the minimum along the step at this multiple of it.
      const Scalar best =
          slope_after > slope_before ? slope_before / (slope_before - slope_after) : infinity<Scalar>;
      if (!accepted) {
        radius_ = length * std::clamp<Scalar>(best, Scalar(0.1), 0.5);
      } else if (limited || best < Scalar(0.7)) {
        radius_ = std::max(length, limited && best > 1 ? radius_ : 0) *
                  std::clamp<Scalar>(std::abs(best - 1), 0.5, 4);
      }
      last_length_ = length;
    }
    if (accepted) {
      std::swap(base_, trial_);
      std::swap(cone_, cone_at_trial_);
      fall_ = fall;
    } else {
      // Even a rejected visit has shown the full weight at its point.
      cone_.find(base_, tracker.point_set.length_scale, visit_);
    }
  }

  void learn_bulk_share(const GapTracker<Scalar>& tracker) {
    cone_at_trial_ = cone_;
    cone_at_trial_.seen_from(trial_, tracker.point_set.length_scale);
    slope_ = cone_at_trial_.rest - cone_.rest;
    bulk_share_ = model_.bulk_share(step_, slope_);
  }

  EvaluationPass<Scalar> pass_;
  Evaluation<Scalar> base_, trial_, neighbour_;
  Cone<Scalar> cone_, cone_at_trial_;
  VisitedPoint<Scalar> visit_;
  LocalModel<Scalar> model_;
  Coordinates<Scalar> step_, slope_, lambda_, offered_, latest_;
  Scalar fall_ = 0, radius_ = 0, bulk_share_ = 1, last_length_ = 0;
  bool second_order_ = false, struggling_ = false, stuck_ = false, exhausted_ = false;
};

}  // namespace splitvi::detail::fermat_weber

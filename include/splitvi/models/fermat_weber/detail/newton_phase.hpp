#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/models/fermat_weber/detail/evaluation_pass.hpp"
#include "splitvi/models/fermat_weber/detail/local_model.hpp"

namespace splitvi::detail::fermat_weber {

/// The first phase: trust-region steps on `LocalModel`, one pass each, with nothing stored for a point.
template <Real Scalar>
class NewtonPhase {
 public:
  /// From `second_order_size` coordinates on, the Hessian may narrow the gap. Below exact fidelity it is
  /// `Multilevel`, and returns false as those calls do.
  template <Team T>
  bool start(T& team, GapTracker<Scalar>& tracker, const Coordinates<Scalar>& location,
             Index second_order_size, Fidelity fidelity = {}) {
    second_order_size_ = second_order_size;
    const Index n = tracker.point_set.dimension;
    base_.y.set(location);
    base_.probe.set_zero(n);
    if (n <= 2) base_.probe(0) = 1;
    bulk_share_ = 1 - 1 / Scalar(n);
    return measure_base(team, tracker, fidelity);
  }

  template <Team T>
  void step(T& team, GapTracker<Scalar>& tracker) {
    plan(tracker);
    try_proposal(team, tracker);
  }

  Fidelity fidelity() const { return fidelity_; }

  /// A rough pass cannot tell that y lies on a point, and gains nothing where the memory sets the pace.
  bool rough_pays() const {
    return std::same_as<Scalar, double> && is_narrow(step_.size()) && !aims_at_tip();
  }

  /// A step of length s leaves about the share (s/d)² of its gain, for distances d. Outside the dimensions in
  /// which the model has the whole Hessian, it leaves a fixed share besides.
  template <Team T>
  Scalar propose(T& /*team*/, GapTracker<Scalar>& tracker) {
    plan(tracker);
    if (stuck_ || (fidelity_.rough && aims_at_tip())) return 0;
    if (visits_ || limited_ || aims_at_tip()) return 1;
    const Scalar length = step_.norm(),
                 relative_length = length * base_.curvature / tracker.point_set.total_weight;
    const Scalar gain = -(base_.gradient.dot(step_) + base_.weight_at_y * length) / (2 * base_.objective);
    const Scalar fixed_share = step_.size() <= most_narrow_dimension ? 0 : Scalar(0.01);
    return gain * std::min<Scalar>(fixed_share + relative_length * relative_length, 1);
  }

  template <Team T>
  bool try_proposal(T& team, GapTracker<Scalar>& tracker) {
    if (stuck_) return true;
    choose_probe();
    if (!measure(team, tracker, trial_)) return false;
    if (fidelity_.exact()) offer_rounded(team, tracker);
    accept_or_reject(tracker);
    return true;
  }

  template <Team T>
  bool move_on(T& team, GapTracker<Scalar>& tracker, Fidelity fidelity, bool trusted) {
    if (trusted && !stuck_) {
      choose_probe();
      base_.probe = trial_.probe;
      base_.y.set(trial_.y.rounded);
    }
    return measure_base(team, tracker, fidelity);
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
  bool measure(T& team, GapTracker<Scalar>& tracker, Evaluation<Scalar>& at) {
    const bool usable = pass_(team, tracker.point_set, at, fidelity_);
    if (fidelity_.stride == 1) ++tracker.passes;
    if (usable && fidelity_.exact() && at.y.representable()) tracker.offer(at.y.rounded, at.objective);
    return usable;
  }

  /// Forgets all that passes of another fidelity have shown.
  template <Team T>
  bool measure_base(T& team, GapTracker<Scalar>& tracker, Fidelity fidelity) {
    fidelity_ = fidelity;
    visit_.weight = 0;
    if (!measure(team, tracker, base_)) return false;
    fall_ = prove(tracker, base_, cone_);
    radius_ = tracker.reach(base_.objective);
    last_length_ = 0;
    struggling_ = stuck_ = exhausted_ = false;
    offered_ = base_.y.rounded;
    return true;
  }

  /// Chooses the next trial.
  void plan(GapTracker<Scalar>& tracker) {
    const bool whole_hessian = base_.probe.size() == 3 && !tracker.confined();
    if (whole_hessian) base_.probe_newton_step();
    model_.build(base_, cone_, whole_hessian ? 1 : bulk_share_);
    // At the limit of rounding, only the nearest point can still be a better location than the rounded y.
    exhausted_ = fidelity_.exact() &&
                 fall_ <= tracker.resolution(base_.y, base_.objective, base_.gradient.norm()) * Scalar(1.25);
    visits_ = exhausted_ ||
              (struggling_ && !fidelity_.rough && !cone_.visited && cone_.distance <= 2 * last_length_);
    limited_ = visits_ ? aim_at_tip(tracker) : aim(tracker);
    stuck_ = !visits_ && !(step_.squared_norm() > 0);
  }

  bool aims_at_tip() const { return trial_.y.rounded == cone_.tip.rounded; }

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
    if (!fidelity_.exact()) return fall;
    tracker.bound_below(at.objective - fall, at.objective);
    if (tracker.point_set.live_points * Scalar(tracker.point_set.dimension) >= Scalar(second_order_size_))
      prove_to_second_order(tracker, at, std::max<Scalar>(norm - at.weight_at_y, 0));
    latest_ = at.y.rounded;
    return fall;
  }

  /// It claims no relative gap below (slope/W)², so that a far outlier, which inflates f, cannot excuse a
  /// poor location.
  static void prove_to_second_order(GapTracker<Scalar>& tracker, const Evaluation<Scalar>& at, Scalar slope) {
    const PointSet<Scalar>& point_set = tracker.point_set;
    const Scalar imbalance = slope / point_set.total_weight + 2 * point_set.rounding;
    const auto fall = second_order_fall(at, imbalance * point_set.total_weight, point_set.rounding);
    if (fall)
      tracker.bound_below(at.objective - std::max(*fall, imbalance * imbalance * at.objective), at.objective);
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
    if (!fidelity_.exact() || curvature * trial_.y.remainder.norm() <= Scalar(1e-3) * force) {
      step_ -= trial_.y.remainder;
      trial_.y.remainder.set_zero(step_.size());
    }
    return round > 0;
  }

  /// Outside the plane, v follows the soft direction as in a power iteration, or else the step.
  void choose_probe() {
    if (base_.probe.size() <= 2 || !(step_.norm() > 0)) {
      trial_.probe = base_.probe;
    } else if (model_.top_share() > pronounced_share<Scalar>) {
      trial_.probe = model_.top_direction();
    } else {
      trial_.probe = step_ / step_.norm();
    }
  }

  /// Accepts or rejects the trial, and sets the next radius. Where rounding hides the change of f, as beside
  /// a far outlier, the slopes decide.
  void accept_or_reject(GapTracker<Scalar>& tracker) {
    const Scalar length = step_.norm(),
                 noise = (fidelity_.rough ? Scalar(Fidelity::rough_noise) : tracker.point_set.rounding / 8) *
                         base_.objective;
    const Scalar slope_before = base_.gradient.dot(step_) + base_.weight_at_y * length;
    const Scalar slope_after = trial_.gradient.dot(step_) - trial_.weight_at_y * length;
    if (!visits_ && step_.size() > 2) learn_bulk_share(tracker);

    const Scalar fall = prove(tracker, trial_, cone_at_trial_), rise = trial_.objective - base_.objective;
    const Scalar progress = (fall / trial_.objective) / (fall_ / base_.objective);
    const bool accepted = rise < -noise || (rise <= noise && (slope_after <= 0 || progress < 1));
    struggling_ = !visits_ && (!accepted || progress > Scalar(0.5));

    if (!visits_) {
      // The secant of the slopes puts the minimum along the step at this multiple of it.
      const Scalar best =
          slope_after > slope_before ? slope_before / (slope_before - slope_after) : infinity<Scalar>;
      if (!accepted) {
        radius_ = length * std::clamp<Scalar>(best, Scalar(0.1), 0.5);
      } else if (limited_ || best < Scalar(0.7)) {
        radius_ = std::max(length, limited_ && best > 1 ? radius_ : 0) *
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
  Index second_order_size_ = 0;
  Fidelity fidelity_;
  bool visits_ = false, limited_ = false;  ///< The trial is at the tip, or was held back by the radius.
  bool struggling_ = false, stuck_ = false, exhausted_ = false;
};

}  // namespace splitvi::detail::fermat_weber

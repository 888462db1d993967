#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/models/fermat_weber/detail/sphere_pass.hpp"

namespace splitvi::detail::fermat_weber {

/// The first phase for many places on the whole sphere: trust-region Newton steps along great circles, one
/// pass each, with nothing stored for a place. It is `Multilevel`, and works in the units of
/// `SphereEvaluation`.
template <Team T>
class SphereNewton {
 public:
  /// Goes from a sample to the first exact pass. Returns false if the sample has misjudged the places.
  bool start(T& team, PointSet<double>& places, Fidelity sample) {
    if (!places.summarise_sample(team, sample.stride)) return false;
    base_.centre = pass_.mean(team, places, sample.stride);
    return move_on(team, places, sample, false) && refine_start(*this, places.rows, team, places);
  }

  /// Returns false, without a step, once it should hand over.
  bool step(T& team, PointSet<double>& places) {
    if (++steps_ > most_exact_steps || base_.slope() <= 4 * places.rounding * places.total_weight)
      return false;
    propose(team, places);
    return try_proposal(team, places);
  }

  const SphereEvaluation& base() const { return base_; }
  Index take_passes() { return std::exchange(passes_, 0); }

  /// A bound on objective − optimum where the objective is convex, and otherwise on the fall to a local
  /// optimum.
  ///
  /// The optimum lies within 2f/W. The third derivative of d along a great circle is at most 1.16/sin² d, and
  /// d is 1-Lipschitz, so within r the objective keeps a curvature μ_r of at least μ − 8rΣa_i/sin² d_i. If
  /// μ_r ≥ 2·slope/r, an optimum lies within r, and at most slope²/2μ_r lower.
  double gap(const PointSet<double>& places) const {
    const double weight = places.total_weight, decay = base_.curvature_decay * (1 + places.rounding);
    // Σ a_i/sin d_i is at most this. Near the antipode, a direction is rounded by ε/sin d.
    const double inverse_sines = std::sqrt(weight) * std::sqrt(decay), noise = 16 * epsilon<double>;
    const double slope =
        base_.slope() + 2 * places.rounding * weight + (base_.spread > 1 ? noise * inverse_sines : 0);
    const double least = base_.least_curvature() - 8 * places.rounding * inverse_sines -
                         (base_.spread > 1 ? noise * decay : 0);
    double fall = slope * 2 * base_.objective / weight;
    if (least > 0) {
      const double kept = least - 8 * (4 * slope / least) * decay, imbalance = slope / weight;
      // As in the plane, no relative gap below (slope/W)² is claimed.
      if (kept >= least / 2)
        fall =
            std::min(fall, std::max(slope * (slope / (2 * kept)), imbalance * imbalance * base_.objective));
    }
    return fall + 4 * places.rounding * base_.objective;
  }

  Fidelity fidelity() const { return fidelity_; }
  bool rough_pays() const { return base_.slope() > 0; }

  double propose(T& /*team*/, const PointSet<double>& places) {
    trial_.centre = base_.centre;
    visits_ = false;
    const double slope = base_.slope();
    if (slope == 0) return 0;
    // Newton's method cannot land on a place, so when it struggles the nearest one is tried.
    visits_ = struggling_ && !fidelity_.rough && base_.nearest != visited_;
    if (visits_) {
      visited_ = trial_.centre = base_.nearest;
      return 1;
    }
    const NorthEast descent = base_.pull * (slope / base_.pull.norm());
    const double least = base_.least_curvature();
    NorthEast step = least > 0 ? damped_step(descent, 0) : NorthEast{};
    const bool limited = !(least > 0) || step.norm() > radius_;
    if (limited) step = damped_step(descent, slope / radius_ - least);
    length_ = step.norm();
    trial_.centre = AzimuthalProjection(base_.centre).to_sphere(step * earth_radius);
    trial_.centre.east = wrapped(trial_.centre.east);
    if (limited) return 1;
    // The estimate of `NewtonPhase::propose`.
    const double relative_length = length_ * std::max(base_.curvature / places.total_weight, 1.0);
    const double gain = (descent.north * step.north + descent.east * step.east) / (2 * base_.objective);
    return gain * std::min(relative_length * relative_length, 1.0);
  }

  bool try_proposal(T& team, PointSet<double>& places) {
    if (!measure(team, places, trial_)) return false;
    const double noise = (fidelity_.exact() ? places.rounding / 8 : Fidelity::rough_noise) * base_.objective;
    const double rise = trial_.objective - base_.objective;
    const bool accepted = rise < -noise || (rise <= noise && trial_.slope() < base_.slope());
    struggling_ = !visits_ && (!accepted || trial_.slope() > base_.slope() / 2);
    if (!visits_) radius_ = accepted ? std::min(std::max(radius_, 2 * length_), longest_step) : length_ / 4;
    if (accepted) base_ = trial_;
    return true;
  }

  bool move_on(T& team, PointSet<double>& places, Fidelity fidelity, bool trusted) {
    if (trusted) base_.centre = trial_.centre;
    fidelity_ = fidelity;
    if (!measure(team, places, base_)) return false;
    radius_ = std::min(base_.objective / places.total_weight, longest_step);
    visited_.reset();
    struggling_ = false;
    steps_ = 0;
    return true;
  }

 private:
  /// Where it converges it needs a few. What is left goes to the projection, which does not need smoothness.
  static constexpr Index most_exact_steps = 20;
  /// In radians. A quadratic says little about places farther away.
  static constexpr double longest_step = 1;

  bool measure(T& team, PointSet<double>& places, SphereEvaluation& at) {
    if (fidelity_.stride == 1) ++passes_;
    return pass_.evaluate(team, places, at, fidelity_);
  }

  /// (H + damping·I)⁻¹·descent.
  NorthEast damped_step(NorthEast descent, double damping) const {
    const double nn = base_.curvature - base_.first_column.north + damping,
                 ee = base_.first_column.north + damping, ne = -base_.first_column.east,
                 least = base_.least_curvature() + damping;
    const double determinant = least * (nn + ee - least);
    return NorthEast{ee * descent.north - ne * descent.east, nn * descent.east - ne * descent.north} *
           (1 / determinant);
  }

  SpherePass<T> pass_;
  SphereEvaluation base_, trial_;
  std::optional<NorthEast> visited_;
  Fidelity fidelity_;
  double radius_ = 0, length_ = 0;
  Index steps_ = 0, passes_ = 0;
  bool visits_ = false, struggling_ = false;
};

}  // namespace splitvi::detail::fermat_weber

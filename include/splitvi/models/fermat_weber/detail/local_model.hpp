#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/fermat_weber/detail/evaluation.hpp"
#include "splitvi/models/fermat_weber/detail/find_root.hpp"
#include "splitvi/models/fermat_weber/detail/gap_tracker.hpp"

namespace splitvi::detail::fermat_weber {

/// The latest point that a pass has been at, and the weight of all the points there.
template <Real Scalar>
struct VisitedPoint {
  Coordinates<Scalar> point;
  Scalar weight = 0;
};

/// The term a‖· − tip‖ of the point that pulls hardest at y, and the gradient of all the others.
template <Real Scalar>
struct Cone {
  ExtendedLocation<Scalar> tip;
  Scalar weight = 0;
  Coordinates<Scalar> to_tip;  ///< t = tip − y.
  Scalar distance = 0;         ///< ‖t‖.
  Coordinates<Scalar> rest;    ///< The gradient without this term.
  bool visited = false;        ///< A pass has been at the tip, so `weight` counts all the points there.

  void find(const Evaluation<Scalar>& at, Scalar scale, VisitedPoint<Scalar>& visit) {
    if (at.weight_at_y > 0) {
      tip = at.y;
      visit.point = at.y.rounded;
      visit.weight = at.weight_at_y;
    } else {
      tip.set(at.nearest);
    }
    visited = visit.weight > 0 && tip.rounded == visit.point;
    weight = visited ? visit.weight : at.nearest_weight;
    seen_from(at, scale);
  }

  /// Keeps the tip, and moves y.
  void seen_from(const Evaluation<Scalar>& at, Scalar scale) {
    at.y.step_to(tip, scale, to_tip);
    distance = to_tip.norm();
    rest = at.gradient + pull() * to_tip;
  }

  /// a/‖t‖, or 0 at the tip, where a pass leaves the term out.
  Scalar pull() const { return distance * distance > tiny<Scalar> ? weight / distance : 0; }
};

/// The objective near y, as an exact cone plus a quadratic for the other points:
///
///     m(p) = a‖p − t‖ + gᵀp + ½ pᵀHp,   H = σI − (σ − h) eeᵀ
///
/// The true Hessian is wI − M with trace M = w, so all its eigenvalues but one lie in [w/2, w]. The model
/// finds that one, h, with its direction e, and gives the others a common σ. In the plane it is exact.
template <Real Scalar>
class LocalModel {
 public:
  /// `bulk_share` estimates σ/w.
  void build(const Evaluation<Scalar>& at, const Cone<Scalar>& cone, Scalar bulk_share) {
    const Scalar pull = cone.pull(), noise = 16 * epsilon<Scalar> * at.curvature;
    w_ = std::max(at.curvature - pull, noise);
    e_ = at.probe_product / w_;
    if (pull > 0) e_ -= pull / w_ * (cone.to_tip.dot(at.probe) / cone.distance) / cone.distance * cone.to_tip;
    share_ = e_.size() == 2 ? planar_share() : probed_share(at.probe, noise / w_);
    h_ = w_ * (1 - share_) + noise;
    const Scalar firm = e_.size() == 1   ? 1 - share_
                        : e_.size() == 2 ? share_
                                         : std::clamp<Scalar>(bulk_share, std::max<Scalar>(share_, 0.5), 1);
    sigma_ = w_ * firm + noise;
  }

  /// e, or zero if it is unknown.
  const Coordinates<Scalar>& top_direction() const { return e_; }
  /// 1 − h/w, the largest eigenvalue of M/w.
  Scalar top_share() const { return share_; }

  /// σ/w as shown by the change of g over a step.
  Scalar bulk_share(const Coordinates<Scalar>& step, const Coordinates<Scalar>& change) const {
    const Scalar along = step.dot(e_), across = step.squared_norm() - along * along;
    const Scalar ratio = (step.dot(change) - along * change.dot(e_)) / (w_ * across);
    return ratio > 0 ? ratio : 1;
  }

  /// Sets `target` to the minimiser of m(p) + ½·damping·‖p‖² in the region.
  void minimise(GapTracker<Scalar>& tracker, const ExtendedLocation<Scalar>& y, const Cone<Scalar>& cone,
                Scalar damping, ExtendedLocation<Scalar>& target) {
    const Scalar h = h_ + damping, sigma = sigma_ + damping;
    minimise_freely(cone, h, sigma);
    target = cone.tip;
    target.move(q_, tracker.point_set.length_scale);
    if (tracker.confine(target)) minimise_confined(tracker, y, cone, std::min(h, sigma), sigma, target);
  }

 private:
  /// The probe is the first axis, so `e_` holds the first column of M/w, which with the trace is all of it.
  Scalar planar_share() {
    const Scalar diagonal = e_(0) - Scalar(0.5), off = e_(1),
                 radius = std::sqrt(diagonal * diagonal + off * off);
    e_(0) = diagonal >= 0 ? diagonal + radius : off;
    e_(1) = diagonal >= 0 ? off : radius - diagonal;
    if (radius > 0) e_ *= 1 / e_.norm();
    return std::min<Scalar>(Scalar(0.5) + radius, 1);
  }

  /// M ⪰ (Mv)(Mv)ᵀ/(vᵀMv), with equality as the points approach a line.
  Scalar probed_share(const Coordinates<Scalar>& probe, Scalar noise) {
    const Scalar seen = e_.dot(probe), square = e_.squared_norm();
    const bool known = seen > noise;
    e_ *= known ? 1 / std::sqrt(square) : 0;
    return known ? std::min<Scalar>(square / seen, 1) : 0;
  }

  /// With z = −g − Ht, the step q from the tip is 0 if ‖z‖ ≤ a, and else (H + (a/r)I)⁻¹z with r = ‖q‖.
  void minimise_freely(const Cone<Scalar>& cone, Scalar h, Scalar sigma) {
    const Scalar a = cone.weight, along = -(cone.rest.dot(e_) + h * cone.to_tip.dot(e_));
    q_ = -cone.rest - sigma * cone.to_tip;
    q_ -= q_.dot(e_) * e_;
    const Scalar across = q_.norm(), excess = std::sqrt(along * along + across * across) - a;
    if (!(excess > 0)) {
      q_.set_zero(q_.size());
      return;
    }
    // 1/‖(Hr + a)⁻¹z‖ is concave in r, so Newton's method rises to where it is 1.
    Scalar r = std::max(excess / std::max(h, sigma), (std::abs(along) - a) / h);
    for (int round = 0; round < 50; ++round) {
      const Scalar soft = 1 / (h * r + a), firm = 1 / (sigma * r + a);
      const Scalar u = along * soft * along * soft, v = across * firm * across * firm,
                   miss = std::sqrt(u + v) - 1;
      if (!(miss > 2 * epsilon<Scalar>)) break;
      const Scalar rise = miss * (u + v) / (u * h * soft + v * sigma * firm);
      r += rise;
      if (rise * rise <= epsilon<Scalar> * r * r) break;
    }
    q_ = r / (sigma * r + a) * q_ + along * r / (h * r + a) * e_;
  }

  /// For fixed τ = eᵀp and r = ‖p − t‖ the minimiser is one projection, which leaves two scalar equations.
  void minimise_confined(GapTracker<Scalar>& tracker, const ExtendedLocation<Scalar>& y,
                         const Cone<Scalar>& cone, Scalar h, Scalar sigma, ExtendedLocation<Scalar>& target) {
    const Scalar tolerance = 1e-13;
    const auto miss_along = [&](Scalar tau) {
      const Scalar farthest = 2 * cone.distance + (cone.rest - (sigma - h) * tau * e_).norm() / sigma;
      // Rounding blurs the equation at small r, so from afar a minimiser that near is taken for the tip.
      const Scalar finest = tracker.magnitude(y, farthest) * 64 * epsilon<Scalar>;
      const Scalar nearest = std::clamp(cone.distance / 1000, finest, Scalar(1e4) * finest);
      const auto miss_distance = [&](Scalar r) {
        const Scalar mu = cone.weight / r;
        slope_ = cone.rest - (sigma - h) * tau * e_;
        slope_ -= mu * cone.to_tip;
        q_ = tracker.projected_descent(y, slope_, 1 / (sigma + mu));
        const Scalar distance = (q_ - cone.to_tip).norm();
        return (r - distance) / (r + distance);
      };
      if (find_root(miss_distance, nearest, std::max(nearest, farthest), tolerance) == nearest)
        q_ = cone.to_tip;
      return tau - q_.dot(e_);
    };
    const Scalar first = -miss_along(0);
    if (first != 0 && h < sigma) find_root(miss_along, first, first * (sigma / h), tolerance);
    if (q_ == cone.to_tip) {
      target = cone.tip;
    } else {
      target = y;
      target.move(q_, tracker.point_set.length_scale);
    }
    tracker.confine(target);
  }

  Scalar w_ = 0, share_ = 0, h_ = 0, sigma_ = 0;
  Coordinates<Scalar> e_, q_, slope_;
};

}  // namespace splitvi::detail::fermat_weber

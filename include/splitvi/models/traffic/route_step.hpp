#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "splitvi/models/traffic/detours.hpp"

namespace splitvi::detail::traffic {

/// Step 1. For the current link prices p and the links D of the detours, it finds the shifts t:
///
///     minimise pᵀDt + ½‖Dt‖²_H   over lower ≤ t ≤ upper
///
/// Gauss-Seidel sweeps find the bounds that hold. Conjugate gradients on the other shifts find the moves that
/// need several detours at once, as when two pairs swap places on a full link.
class RouteStep {
 public:
  /// Sizes the workspace.
  void prepare(Detours& detours, Index links) {
    unknowns_.resize(detours.all().size());
    free_.reserve(unknowns_.size());
    change_.setZero(links);
  }

  /// Moves the shifts, `flows` = Δx and `prices`, in about `passes` passes over the detours at most. Returns
  /// whether it reached its accuracy.
  bool solve(Detours& detours, const Values& penalties, Index passes, Values& prices, Values& flows) {
    for (std::size_t d = 0; d < unknowns_.size(); ++d) {
      double curvature = 0;
      for (const Id a : detours.joined(detours.all()[d])) curvature += penalties(a);
      for (const Id a : detours.left(detours.all()[d])) curvature += penalties(a);
      unknowns_[d].compliance = 1 / curvature;
      unknowns_[d].start = detours.all()[d].shift;
    }
    double descent = sweep(detours, penalties, prices);
    const double enough = 1e-2 * descent;
    for (--passes; passes > 0 && descent > enough; --passes) {
      if (passes > 2) passes -= conjugate_gradients(detours, penalties, passes - 1, enough, prices);
      descent = sweep(detours, penalties, prices);
    }

    for (const Id a : detours.links()) change_(a) = 0;
    for (std::size_t d = 0; d < unknowns_.size(); ++d) {
      const double move = detours.all()[d].shift - unknowns_[d].start;
      if (move != 0) detours.add(detours.all()[d], move, change_);
    }
    for (const Id a : detours.links()) flows(a) = std::max(0.0, flows(a) + change_(a));
    return descent <= enough;
  }

 private:
  struct Unknown {
    double compliance = 0;  ///< 1/Σ H over its links.
    double start = 0;       ///< Its shift before this step.
    double gradient = 0, direction = 0;
  };

  /// Returns Σ curvature × step², which measures how far the shifts were from optimal.
  double sweep(Detours& detours, const Values& penalties, Values& prices) const {
    double descent = 0;
    for (std::size_t d = 0; d < unknowns_.size(); ++d) {
      Detours::Detour& detour = detours.all()[d];
      const double wanted = detour.shift - detours.difference(detour, prices) * unknowns_[d].compliance;
      const double shift = std::clamp(wanted, detour.lower, detour.upper), step = shift - detour.shift;
      if (step == 0 || std::isnan(step)) continue;
      detour.shift = shift;
      for (const Id a : detours.joined(detour)) prices(a) += penalties(a) * step;
      for (const Id a : detours.left(detour)) prices(a) -= penalties(a) * step;
      descent += step * step / unknowns_[d].compliance;
    }
    return descent;
  }

  /// A shift that reaches a bound stays there. Returns the passes taken.
  Index conjugate_gradients(Detours& detours, const Values& penalties, Index passes, double enough,
                            Values& prices) {
    free_.clear();
    for (Id d = 0; d < unknowns_.size(); ++d) free_.push_back(d);
    double last_norm = infinity<double>;
    for (Index pass = 1; pass <= passes; ++pass) {
      std::erase_if(free_, [&](Id d) {
        const Detours::Detour& detour = detours.all()[d];
        return detour.shift <= detour.lower || detour.shift >= detour.upper;
      });
      double norm = 0;
      for (const Id d : free_) {
        Unknown& unknown = unknowns_[d];
        unknown.gradient = detours.difference(detours.all()[d], prices);
        norm += unknown.gradient * unknown.gradient * unknown.compliance;
      }
      if (!(norm > enough * 0.1)) return pass;
      for (const Id d : free_) {
        Unknown& unknown = unknowns_[d];
        unknown.direction = norm / last_norm * unknown.direction - unknown.gradient * unknown.compliance;
      }
      const Stop stop = search_line(detours, penalties, prices);
      if (stop == Stop::nowhere) return pass;
      last_norm = stop == Stop::at_bound ? infinity<double> : norm;
    }
    return passes;
  }

  enum class Stop : std::uint8_t { nowhere, at_bound, at_minimum };

  Stop search_line(Detours& detours, const Values& penalties, Values& prices) {
    for (const Id a : detours.links()) change_(a) = 0;
    double slope = 0, curvature = 0, room = infinity<double>;
    Id blocking = no_id;
    for (const Id d : free_) {
      const Detours::Detour& detour = detours.all()[d];
      const double direction = unknowns_[d].direction;
      detours.add(detour, direction, change_);
      slope += direction * unknowns_[d].gradient;
      const double distance = direction > 0 ? detour.upper - detour.shift : detour.shift - detour.lower;
      if (distance < room * std::abs(direction)) {
        room = distance / std::abs(direction);
        blocking = d;
      }
    }
    for (const Id a : detours.links()) curvature += penalties(a) * change_(a) * change_(a);
    const bool descends = slope < 0 && curvature > 0;
    if (!descends) return Stop::nowhere;

    const double step = std::min(-slope / curvature, room);
    for (const Id a : detours.links()) prices(a) += step * penalties(a) * change_(a);
    for (const Id d : free_) {
      Detours::Detour& detour = detours.all()[d];
      detour.shift = std::clamp(detour.shift + step * unknowns_[d].direction, detour.lower, detour.upper);
    }
    if (step < room || blocking == no_id) return Stop::at_minimum;
    Detours::Detour& blocked = detours.all()[blocking];
    blocked.shift = unknowns_[blocking].direction > 0 ? blocked.upper : blocked.lower;
    return Stop::at_bound;
  }

  std::vector<Unknown> unknowns_;
  std::vector<Id> free_;
  Values change_;
};

}  // namespace splitvi::detail::traffic

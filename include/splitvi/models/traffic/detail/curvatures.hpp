#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/traffic/detail/link_state.hpp"

namespace splitvi::detail::traffic {

/// The slope of each link's operator, as the curvature rule is told it.
///
/// It is the slope of the cost, floored at a share of the typical slope. At a limit the operator is vertical,
/// so a finite stiffness stands in. It grows while the link's residual lasts, and fades once that shrinks.
class Curvatures {
 public:
  /// The typical slope is the mean cost of a unit of flow over the mean flow that it meets.
  void start(const LinkState& state, const Values& costs) {
    stiffness_.setZero(costs.size());
    last_residuals_.setZero(costs.size());
    typical_ = 1;
    rescale(state.flows, costs, 1, 0);
  }

  /// The floor falls with the gap: small differences of cost must still move flow over flat links.
  void rescale(const Values& flows, const Values& costs, double gap, double limit_error) {
    const double typical = flows.dot(costs) / flows.squaredNorm();
    if (typical > 0 && is_finite(typical)) typical_ = typical;
    // While routes are missing, the known ones may not fit the limits at any toll, and stiffness would only
    // inflate it.
    const double stiffest = stiffness_.size() > 0 ? stiffness_.maxCoeff() : 0;
    const double growth = gap < limit_error ? ceiling_growth : 1.0;
    ceiling_ = std::clamp(growth * stiffest, lowest_ceiling * typical_, highest_ceiling * typical_);
    floor_ = typical_ * std::clamp(std::sqrt(gap), lowest_floor, highest_floor);
  }

  /// `settled` says that step 1 was accurate, so that a lasting residual is due to the penalty.
  void watch_limits(const Graph& graph, const LinkState& state, bool settled) {
    for (const Id a : graph.limited) {
      const double residual = state.flows(a) - state.y(a), last = last_residuals_(a);
      double& stiffness = stiffness_(a);
      last_residuals_(a) = residual;
      if (!(state.tolls(a) > 0)) {
        stiffness /= 2.0;
        continue;
      }
      const bool lasting = residual * last > lasting_share * last * last &&
                           std::abs(residual) > 64 * epsilon<double> * state.flows(a);
      if (lasting && settled) stiffness *= 2.0;
      if (!lasting) stiffness /= fading;
      stiffness = std::clamp(stiffness, least_stiffness * typical_, ceiling_);
    }
  }

  double operator()(const LinkState& state, Index link) const {
    const double slope = is_finite(state.slopes(link)) ? state.slopes(link) : typical_;
    return std::max(slope, floor_) + stiffness_(link);
  }

 private:
  /// In typical slopes. A higher floor slows the flat links, and a lower one makes step 1 ill-conditioned.
  static constexpr double lowest_floor = 1e-5, highest_floor = 3e-3;
  /// In typical slopes too. A limit must be stiffer than the roads around it, and beyond the highest ceiling
  /// the rounding of its flow would swamp the prices.
  static constexpr double least_stiffness = 3, lowest_ceiling = 100, highest_ceiling = 1e10,
                          ceiling_growth = 10;
  /// A residual lasts if it keeps this share in an iteration. Stiffness fades more slowly than it doubles, so
  /// that the two do not cycle.
  static constexpr double lasting_share = 0.8, fading = 1.2;

  Values stiffness_, last_residuals_;
  double typical_ = 1, floor_ = 1, ceiling_ = 1;
};

}  // namespace splitvi::detail::traffic

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/traffic/link_state.hpp"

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
    if (typical > 0 && std::isfinite(typical)) typical_ = typical;
    // While routes are missing, the known ones may not fit the limits at any toll, and stiffness would only
    // inflate it.
    const double stiffest = stiffness_.size() > 0 ? stiffness_.maxCoeff() : 0;
    const double growth = gap < limit_error ? 10.0 : 1.0;
    ceiling_ = std::clamp(growth * stiffest, 100.0 * typical_, 1e10 * typical_);
    floor_ = typical_ * std::clamp(std::sqrt(gap), 1e-5, 3e-3);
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
      const bool lasting =
          residual * last > 0.8 * last * last && std::abs(residual) > 64 * epsilon<double> * state.flows(a);
      if (lasting && settled) stiffness *= 2.0;
      if (!lasting) stiffness /= 1.2;
      stiffness = std::clamp(stiffness, 3.0 * typical_, ceiling_);
    }
  }

  double operator()(const LinkState& state, Index link) const {
    const double slope = std::isfinite(state.slopes(link)) ? state.slopes(link) : typical_;
    return std::max(slope, floor_) + stiffness_(link);
  }

 private:
  Values stiffness_, last_residuals_;
  double typical_ = 1, floor_ = 1, ceiling_ = 1;
};

}  // namespace splitvi::detail::traffic

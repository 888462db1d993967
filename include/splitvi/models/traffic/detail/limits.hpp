// What link limits add to the test of a solution, and the proof that they cannot be met.
#pragma once

#include <algorithm>

#include "splitvi/models/traffic/detail/route_set.hpp"

namespace splitvi::detail::traffic {

/// A limit is a promise where a gap is an accuracy, so limits are held this many times tighter.
inline constexpr double strictness_of_limits = 1000;

struct LimitErrors {
  /// The largest (flow − limit)/limit beyond the rounding of a sum of route flows. A limit below the mean
  /// demand of a pair is measured against that.
  double excess = 0;
  /// Σ toll × spare capacity.
  double idle_tolls = 0;
};

inline LimitErrors limit_errors(const RouteSet& routes, const Values& flows, const Values& tolls) {
  constexpr double rounding = 1e-13;
  LimitErrors errors;
  for (const Id a : routes.graph().limited) {
    const double limit = routes.graph().limits(a);
    errors.excess =
        std::max(errors.excess, (flows(a) - limit) / std::max(limit, routes.mean_demand()) - rounding);
    errors.idle_tolls += tolls(a) * std::max(0.0, limit - flows(a));
  }
  return errors;
}

/// Any flows that carry the demand have Σ w × flow ≥ Σ demand × shortest length under link lengths w ≥ 0. If
/// that exceeds Σ w × limit, none are within the limits. `lengths` must be 0 on links without a limit, and is
/// scaled to a largest entry of 1. `flows` carry the demand, and spare the round where they refute the claim.
inline bool proves_infeasible(RouteSet& routes, const Values& flows, Values& lengths) {
  const Graph& graph = routes.graph();
  const double longest = lengths.maxCoeff();
  if (!is_finite(longest) || longest <= 0) return false;
  lengths /= longest;
  double supply = 0;
  for (const Id a : graph.limited) supply += lengths(a) * graph.limits(a);
  // No sum on either side has more terms than this.
  supply *= 1 + epsilon<double> * static_cast<double>(3 * graph.nodes.size() + graph.limited.size());
  return lengths.dot(flows) > supply && routes.shortest_total(lengths) > supply;
}

}  // namespace splitvi::detail::traffic

// What link costs are. They must be finite, at least 0, and monotone in the flows.
#pragma once

#include <concepts>

#include "splitvi/core/concepts.hpp"

namespace splitvi::traffic {

/// A link's cost at some flow, and its derivative there, which may be infinite at a flow of 0.
struct Tangent {
  double cost = 0;
  double slope = 0;
};

/// Costs where each link depends on its own flow alone: `tangent(link, flow)`.
///
/// Optional: `integral(link, flow)`, the integral of the cost from 0, for the result's objective.
template <class T>
concept SeparableCosts = requires(T& costs, Index link, double flow) {
  { costs.tangent(link, flow) } -> std::same_as<Tangent>;
};

/// Those, or an operator that fills or returns the costs of all links from the flows of all links.
///
/// Optional: `size()`, the number of links, which is then checked against the network.
template <class T>
concept LinkCosts = SeparableCosts<T> || CallableOperator<T, double>;

}  // namespace splitvi::traffic

#pragma once

#include <optional>
#include <vector>

#include "splitvi/core/result.hpp"
#include "splitvi/models/traffic/network.hpp"

namespace splitvi::traffic {

/// A route that carries flow.
struct Route {
  Node origin = 0;
  Node destination = 0;
  std::vector<Index> links{};  ///< In the order of travel. None for trips that end where they start.
  double flow = 0;
  double cost = 0;  ///< Tolls included.
};

/// `relative_residual` is `gap` where no link has a limit. Otherwise it is the largest of three: the gap and
/// the tolls on spare capacity, both as shares of the total cost without tolls, and 1000 times the largest
/// relative excess over a limit. `residual` is that measure times the mean cost of a trip: without limits,
/// the average excess cost.
struct Result : Summary {
  std::vector<Link> links{};    ///< The links that the vectors and the routes refer to.
  Vector<double> flows{};       ///< Summed from the routes.
  Vector<double> costs{};       ///< At those flows, without tolls.
  Vector<double> tolls{};       ///< The multipliers of the limits.
  std::vector<Route> routes{};  ///< Ordered by origin and destination.
  /// 1 − Σ demand × shortest route cost / Σ link flow × link cost, tolls included.
  double gap = detail::infinity<double>;
  /// Σ ∫ cost, for separable costs that have `integral`.
  std::optional<double> objective{};
  /// Rounds of shortest paths from every origin in this call.
  Index rounds = 0;
  /// If `infeasible`: link lengths w ≥ 0 with Σ demand × shortest route length > Σ w × limit.
  Vector<double> certificate{};
};

}  // namespace splitvi::traffic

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
  double flow = 0;             ///< In vehicles.
  double cost = 0;             ///< With tolls and the fixed costs of its class.
  Index vehicle_class = 0;
};

/// The demand of one class between two nodes, and the cost of its cheapest route.
struct Skim {
  Node origin = 0;
  Node destination = 0;
  double flow = 0;  ///< In vehicles.
  double cost = 0;  ///< As for a `Route`.
  Index vehicle_class = 0;
};

/// Demand that has no route.
struct UnassignedTrips {
  Node origin = 0;
  Node destination = 0;
  double flow = 0;  ///< In vehicles.
  Index vehicle_class = 0;
};

/// `relative_residual` is `gap` where no link has a limit. Otherwise it is the largest of three: the gap and
/// the tolls on spare capacity, both as shares of the total cost without tolls, and 1000 times the largest
/// relative excess over a limit. `residual` is that measure times the mean cost of a trip: without limits,
/// the average excess cost.
struct Result : Summary {
  std::vector<Link> links{};    ///< The links that the vectors and the routes refer to.
  Vector<double> flows{};       ///< Summed from the routes, in passenger-car equivalents.
  Vector<double> costs{};       ///< At those flows, without tolls.
  Vector<double> tolls{};       ///< The multipliers of the limits.
  std::vector<Route> routes{};  ///< Ordered by class, origin and destination.
  /// 1 − Σ demand × shortest route cost / Σ link flow × link cost, with tolls and the classes' fixed costs.
  double gap = detail::infinity<double>;
  /// Σ ∫ cost + Σ fixed cost of a class × its flow in car equivalents, for separable costs with `integral`.
  std::optional<double> objective{};
  /// Rounds of shortest paths from every origin in this call.
  Index rounds = 0;
  /// If `infeasible`: link lengths w ≥ 0 with Σ demand × shortest route length > Σ w × limit.
  Vector<double> certificate{};
  std::vector<Vector<double>> class_flows{};  ///< The vehicles of each class on each link.
  std::vector<Skim> skims{};                  ///< For each pair with demand and a route, ordered as `routes`.
  std::vector<UnassignedTrips> unassigned{};  ///< What `Settings::skip_unreachable` left out, likewise.
};

}  // namespace splitvi::traffic

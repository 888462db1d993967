// The data of a traffic problem.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "splitvi/core/types.hpp"

namespace splitvi::traffic {

/// A node's number. Any will do: they need not be consecutive.
using Node = std::int64_t;

/// A one-way road. Several may join the same two nodes.
struct Link {
  Node from = 0;
  Node to = 0;
  /// The most flow that it may carry.
  double limit = std::numeric_limits<double>::infinity();
};

/// Everywhere else, a link is named by its position in `links`.
struct Network {
  std::vector<Link> links{};
  /// The nodes where a route may start or end, but which it may not cross.
  std::vector<Node> zones{};
  /// The links that no route may use.
  std::vector<Index> closed_links{};
};

/// The flow that travels between two nodes.
struct Trips {
  Node origin = 0;
  Node destination = 0;
  double flow = 0;
};

/// Entries for the same pair add up. Trips that end where they start use no link and cost nothing.
using Demand = std::vector<Trips>;

/// Vehicles that weigh the links alike.
struct VehicleClass {
  Demand demand{};
  /// What one vehicle adds to a link's flow.
  double car_equivalent = 1;
  /// What each link costs this class on top of the cost that all share, such as a toll. Empty for nothing.
  std::vector<double> fixed_costs{};
};

/// Everywhere else, a class is named by its position.
using VehicleClasses = std::vector<VehicleClass>;

/// Thrown for demand that no route can carry. It names the first such pair, and counts them all.
class NoRoute : public std::invalid_argument {
 public:
  NoRoute(Node origin, Node destination, const std::string& detail = {}, Index vehicle_class = 0,
          Index pairs = 1, double trips = 0)
      : std::invalid_argument("the demand from " + std::to_string(origin) + " to " +
                              std::to_string(destination) + " has no route" + detail),
        origin_(origin),
        destination_(destination),
        vehicle_class_(vehicle_class),
        pairs_(pairs),
        trips_(trips) {}

  Node origin() const { return origin_; }
  Node destination() const { return destination_; }
  Index vehicle_class() const { return vehicle_class_; }
  /// The pairs without a route, once for each class, and the sum of their demand.
  Index pairs() const { return pairs_; }
  double trips() const { return trips_; }

 private:
  Node origin_, destination_;
  Index vehicle_class_, pairs_;
  double trips_;
};

}  // namespace splitvi::traffic

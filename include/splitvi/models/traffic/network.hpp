// The data of a traffic problem.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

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
};

/// The flow that travels between two nodes.
struct Trips {
  Node origin = 0;
  Node destination = 0;
  double flow = 0;
};

/// Entries for the same pair add up. Trips that end where they start use no link and cost nothing.
using Demand = std::vector<Trips>;

/// Thrown for demand that no route can carry.
class NoRoute : public std::invalid_argument {
 public:
  NoRoute(Node origin, Node destination, const std::string& detail = {})
      : std::invalid_argument("the demand from " + std::to_string(origin) + " to " +
                              std::to_string(destination) + " has no route" + detail),
        origin_(origin),
        destination_(destination) {}

  Node origin() const { return origin_; }
  Node destination() const { return destination_; }

 private:
  Node origin_, destination_;
};

}  // namespace splitvi::traffic

// From the user's lists of trips to the pairs that need routes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/origin_routes.hpp"
#include "splitvi/models/traffic/result.hpp"

namespace splitvi::detail::traffic {

using splitvi::traffic::Trips;
using splitvi::traffic::UnassignedTrips;
using splitvi::traffic::VehicleClass;
using splitvi::traffic::VehicleClasses;

inline VehicleClasses one_class(Demand demand) {
  VehicleClasses classes(1);
  classes[0].demand = std::move(demand);
  return classes;
}

/// A class of vehicles, without the demand that needs routes.
struct ClassData {
  double car_equivalent = 1;
  Values fixed_costs{};  ///< Empty if all are 0.
  Id cost_group = 0;     ///< The first class with the same fixed costs.
  Demand local_trips{};  ///< Those that end where they start, ordered by node.

  bool has_fixed_costs() const { return fixed_costs.size() > 0; }
};

/// The demand of all classes, checked, added up by pair and grouped by class and origin.
struct Pairs {
  Pairs(const Graph& graph, const VehicleClasses& given) {
    for (const VehicleClass& vehicles : given) {
      add_class(graph, vehicles);
      add_demand(graph, vehicles.demand);
    }
  }

  /// Moves the pairs that no route joins to `unassigned`, by a depth-first search from each origin.
  void remove_unreachable(const Graph& graph) {
    for (OriginRoutes& origin : origins) {
      const std::vector<std::uint8_t> reached = reached_from(graph, origin.node);
      Id kept = 0;
      for (Id pair = 0; pair < origin.demands.size(); ++pair) {
        const Id to = origin.destinations[kept] = origin.destinations[pair];
        const double flow = origin.demands[kept] = origin.demands[pair];
        kept += reached[to];
        if (reached[to]) continue;
        unassigned.push_back({graph.nodes[origin.node], graph.nodes[to],
                              flow / classes[origin.vehicle_class].car_equivalent, origin.vehicle_class});
      }
      origin.destinations.resize(kept);
      origin.demands.resize(kept);
    }
    std::erase_if(origins, [](const OriginRoutes& origin) { return origin.demands.empty(); });
    std::sort(unassigned.begin(), unassigned.end(), [](const auto& a, const auto& b) {
      return std::tie(a.vehicle_class, a.origin, a.destination) <
             std::tie(b.vehicle_class, b.origin, b.destination);
    });
  }

  /// Throws `NoRoute` if any pair has none.
  void require_routes(const Graph& graph) const {
    Pairs rest = *this;
    rest.remove_unreachable(graph);
    if (rest.unassigned.empty()) return;
    const UnassignedTrips& first = rest.unassigned.front();
    const Index size = std::ssize(rest.unassigned);
    double trips = 0;
    for (const UnassignedTrips& left : rest.unassigned) trips += left.flow;
    const Node suspect = graph.find(first.origin) == no_id ? first.origin : first.destination;
    std::string detail = graph.find(suspect) == no_id ? join(": no link touches node ", suspect) : "";
    if (size > 1) detail += join(". In all, ", size, " pairs with ", trips, " trips have none");
    throw splitvi::traffic::NoRoute(first.origin, first.destination, detail, first.vehicle_class, size,
                                    trips);
  }

  std::vector<ClassData> classes;
  std::vector<OriginRoutes> origins;
  /// At first, only the pairs with a node that no link touches.
  std::vector<UnassignedTrips> unassigned;

 private:
  void add_class(const Graph& graph, const VehicleClass& vehicles) {
    const std::string name = join(" of class ", classes.size());
    require_positive("car_equivalent" + name, vehicles.car_equivalent);
    ClassData data{.car_equivalent = vehicles.car_equivalent};
    if (!vehicles.fixed_costs.empty()) {
      const Eigen::Map<const Values> costs(vehicles.fixed_costs.data(), std::ssize(vehicles.fixed_costs));
      require_size("fixed_costs" + name, costs.size(), std::ssize(graph.links));
      require_finite("fixed_costs" + name, costs);
      if ((costs.array() != 0).any()) data.fixed_costs = costs;
    }
    const auto alike = std::find_if(classes.begin(), classes.end(), [&](const ClassData& other) {
      return other.has_fixed_costs() == data.has_fixed_costs() && other.fixed_costs == data.fixed_costs;
    });
    data.cost_group = static_cast<Id>(alike - classes.begin());
    classes.push_back(std::move(data));
  }

  void add_demand(const Graph& graph, const Demand& demand) {
    for (const Trips& trips : demand) {
      if (is_finite(trips.flow) && trips.flow >= 0) continue;
      reject("the demand from ", trips.origin, " to ", trips.destination, " is ", trips.flow,
             ", but must be finite and at least 0");
    }
    const auto before = [](const Trips& a, const Trips& b) {
      return std::pair{a.origin, a.destination} < std::pair{b.origin, b.destination};
    };
    Demand sorted;
    if (!std::is_sorted(demand.begin(), demand.end(), before)) {
      sorted = demand;
      std::stable_sort(sorted.begin(), sorted.end(), before);
    }
    const Demand& ordered = sorted.empty() ? demand : sorted;
    for (auto entry = ordered.begin(); entry != ordered.end();) {
      Trips pair = *entry++;
      for (; entry != ordered.end() && !before(pair, *entry); ++entry) pair.flow += entry->flow;
      if (pair.flow > 0) add_pair(graph, pair);
    }
  }

  void add_pair(const Graph& graph, const Trips& trips) {
    const Id vehicle_class = count(classes) - 1;
    const Id from = graph.find(trips.origin), to = graph.find(trips.destination);
    if (trips.origin == trips.destination) {
      classes.back().local_trips.push_back(trips);
    } else if (from == no_id || to == no_id) {
      unassigned.push_back({trips.origin, trips.destination, trips.flow, vehicle_class});
    } else {
      if (origins.empty() || origins.back().vehicle_class != vehicle_class || origins.back().node != from) {
        origins.push_back({vehicle_class, from});
      }
      origins.back().destinations.push_back(to);
      origins.back().demands.push_back(trips.flow * classes.back().car_equivalent);
    }
  }

  static std::vector<std::uint8_t> reached_from(const Graph& graph, Id origin) {
    std::vector<std::uint8_t> reached(graph.nodes.size());
    for (std::vector<Id> open{origin}; !open.empty();) {
      const Id node = open.back();
      open.pop_back();
      for (const Graph::Arc& arc : graph.arcs_from(node)) {
        if (!std::exchange(reached[arc.head], 1) && !graph.is_zone[arc.head]) open.push_back(arc.head);
      }
    }
    return reached;
  }
};

}  // namespace splitvi::detail::traffic

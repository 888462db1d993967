// The routes, skims and class flows of a result, from the best point so far.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <tuple>
#include <vector>

#include "splitvi/models/traffic/detail/route_set.hpp"
#include "splitvi/models/traffic/result.hpp"

namespace splitvi::detail::traffic {

using splitvi::traffic::Route;
using splitvi::traffic::Skim;

/// The rows of all origins, and one for each of the trips that end where they start, ordered by class, origin
/// and destination. `fill(origin, row)` writes the `size(origin)` rows of an origin, from `row` on.
template <class Row, std::invocable<const OriginRoutes&> Size, std::invocable<const OriginRoutes&, Row*> Fill>
std::vector<Row> list_by_pair(const RouteSet& set, const Size& size, const Fill& fill) {
  std::vector<Row> local;
  for (Id c = 0; c < set.classes().size(); ++c) {
    for (const Trips& trips : set.classes()[c].local_trips) {
      local.push_back(
          {.origin = trips.origin, .destination = trips.origin, .flow = trips.flow, .vehicle_class = c});
    }
  }
  std::vector<std::size_t> ends(set.origins().size() + 1);
  set.team().for_each(std::ssize(set.origins()), [&](Index part, int /*thread*/) {
    const auto o = static_cast<std::size_t>(part);
    ends[o + 1] = size(set.origins()[o]);
  });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Row> rows(ends.back() + local.size());
  set.team().for_each(std::ssize(set.origins()), [&](Index part, int /*thread*/) {
    const auto o = static_cast<std::size_t>(part);
    fill(set.origins()[o], rows.data() + ends[o]);
  });

  // A merge from the back, which needs no second list.
  const auto key = [](const Row& row) { return std::tie(row.vehicle_class, row.origin, row.destination); };
  for (std::size_t unmerged = ends.back(); !local.empty();) {
    Row& place = rows[unmerged + local.size() - 1];
    if (unmerged > 0 && key(local.back()) < key(rows[unmerged - 1])) {
      place = std::move(rows[--unmerged]);
    } else {
      place = std::move(local.back());
      local.pop_back();
    }
  }
  return rows;
}

/// The kept routes that have flow.
inline std::vector<Route> used_routes(const RouteSet& set, const Values& prices) {
  const std::vector<Node>& nodes = set.graph().nodes;
  const auto used = [](const OriginRoutes::Path& path) { return path.flow > 0; };
  const auto size = [&](const OriginRoutes& origin) {
    return static_cast<std::size_t>(std::count_if(origin.kept.begin(), origin.kept.end(), used));
  };
  return list_by_pair<Route>(set, size, [&](const OriginRoutes& origin, Route* route) {
    const ClassData& vehicles = set.classes()[origin.vehicle_class];
    for (const OriginRoutes::Path& path : origin.kept) {
      if (!used(path)) continue;
      const std::span<const Id> links = origin.links_of(path);
      const double fixed_cost = vehicles.has_fixed_costs() ? origin.length_of(path, vehicles.fixed_costs) : 0;
      *route++ = {nodes[origin.node],
                  nodes[origin.destinations[path.pair]],
                  {links.begin(), links.end()},
                  path.flow / vehicles.car_equivalent,
                  origin.length_of(path, prices) + fixed_cost,
                  origin.vehicle_class};
    }
  });
}

inline std::vector<Skim> skims(const RouteSet& set) {
  const std::vector<Node>& nodes = set.graph().nodes;
  const auto size = [](const OriginRoutes& origin) { return origin.kept_skims.size(); };
  return list_by_pair<Skim>(set, size, [&](const OriginRoutes& origin, Skim* skim) {
    const double car_equivalent = set.classes()[origin.vehicle_class].car_equivalent;
    for (Id pair = 0; pair < origin.kept_skims.size(); ++pair) {
      *skim++ = {nodes[origin.node], nodes[origin.destinations[pair]], origin.demands[pair] / car_equivalent,
                 origin.kept_skims[pair], origin.vehicle_class};
    }
  });
}

/// In vehicles. `flows` is their sum in car equivalents.
inline std::vector<Values> class_flows(const RouteSet& set, const Values& flows) {
  if (set.classes().size() == 1) return {flows / set.classes()[0].car_equivalent};
  std::vector<Values> by_class(set.classes().size(), Values::Zero(flows.size()));
  for (const OriginRoutes& origin : set.origins()) {
    origin.add_flows(origin.kept, by_class[origin.vehicle_class].data());
  }
  for (Id c = 0; c < by_class.size(); ++c) by_class[c] /= set.classes()[c].car_equivalent;
  return by_class;
}

}  // namespace splitvi::detail::traffic

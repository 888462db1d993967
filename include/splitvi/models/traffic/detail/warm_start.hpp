// From the routes of a result back to those of a solver.
#pragma once

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/route_set.hpp"
#include "splitvi/models/traffic/result.hpp"

namespace splitvi::detail::traffic {

using splitvi::traffic::Route;

/// The position of each old link among the new ones, or `no_id`. Links are matched by their ends, and
/// parallel links in their order.
inline std::vector<Id> match_links(const std::vector<Link>& old_links, const std::vector<Link>& new_links) {
  std::multimap<std::pair<Node, Node>, Id> unmatched;
  for (Id a = 0; a < new_links.size(); ++a)
    unmatched.emplace(std::pair{new_links[a].from, new_links[a].to}, a);
  std::vector<Id> matches;
  for (const Link& link : old_links) {
    const std::pair ends{link.from, link.to};
    const auto match = unmatched.lower_bound(ends);
    const bool found = match != unmatched.end() && match->first == ends;
    matches.push_back(found ? match->second : no_id);
    if (found) unmatched.erase(match);
  }
  return matches;
}

/// Sets `links` to the route's links in `graph`. False unless they lead from its origin to its destination,
/// use no closed link, cross no zone and visit no node twice.
inline bool translate(const Graph& graph, const std::vector<Id>& matches, const Route& route,
                      std::vector<Id>& links) {
  links.clear();
  Node at = route.origin;
  for (const Index old : route.links) {
    require(old >= 0 && old < std::ssize(matches), "a link of a route", old,
            "a position in the result's links");
    const Id a = matches[static_cast<std::size_t>(old)];
    if (a == no_id || graph.is_closed[a] || graph.links[a].from != at || at == route.destination)
      return false;
    const Id tail = graph.tails[a];
    const bool seen = std::any_of(links.begin(), links.end(), [&](Id b) { return graph.tails[b] == tail; });
    if (seen || (!links.empty() && graph.is_zone[tail])) return false;
    links.push_back(a);
    at = graph.links[a].to;
  }
  return at == route.destination;
}

/// Orders the paths by pair, and merges those that are the same route.
inline void merge_paths(OriginRoutes& origin) {
  const auto before = [&](const OriginRoutes::Path& a, const OriginRoutes::Path& b) {
    if (a.pair != b.pair) return a.pair < b.pair;
    const std::span<const Id> first = origin.links_of(a), second = origin.links_of(b);
    return std::lexicographical_compare(first.begin(), first.end(), second.begin(), second.end());
  };
  std::sort(origin.paths.begin(), origin.paths.end(), before);
  std::size_t kept = 0;
  for (const OriginRoutes::Path& path : origin.paths) {
    if (kept > 0 && !before(origin.paths[kept - 1], path)) {
      origin.paths[kept - 1].flow += path.flow;
    } else {
      origin.paths[kept++] = path;
    }
  }
  origin.paths.resize(kept);
}

/// The origins of `set` with those of `routes` that are still routes of a pair with demand.
inline std::vector<OriginRoutes> adopt_routes(const RouteSet& set, const std::vector<Id>& matches,
                                              const std::vector<Route>& routes) {
  const Graph& graph = set.graph();
  std::vector<OriginRoutes> origins;
  std::vector<Id> links;
  for (const OriginRoutes& origin : set.origins()) {
    origins.push_back({origin.vehicle_class, origin.node, origin.destinations, origin.demands});
  }
  for (const Route& route : routes) {
    require_nonnegative("the flow of a route", route.flow);
    const Id from = graph.find(route.origin), to = graph.find(route.destination);
    const std::pair wanted{route.vehicle_class, from};
    const auto key = [](const OriginRoutes& origin) {
      return std::pair{Index{origin.vehicle_class}, origin.node};
    };
    const auto found = std::partition_point(origins.begin(), origins.end(),
                                            [&](const OriginRoutes& origin) { return key(origin) < wanted; });
    if (route.flow == 0 || found == origins.end() || key(*found) != wanted) continue;
    OriginRoutes& origin = *found;
    const auto place = std::lower_bound(origin.destinations.begin(), origin.destinations.end(), to);
    if (place == origin.destinations.end() || *place != to || !translate(graph, matches, route, links))
      continue;
    const auto pair = static_cast<Id>(place - origin.destinations.begin());
    const Id first = count(origin.links);
    origin.links.insert(origin.links.end(), links.begin(), links.end());
    origin.paths.push_back(origin.new_path(graph, pair, first, route.flow));
  }
  for (OriginRoutes& origin : origins) merge_paths(origin);
  return origins;
}

}  // namespace splitvi::detail::traffic

#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/models/traffic/detail/graph.hpp"

namespace splitvi::detail::traffic {

/// The answers of a search from one origin.
template <class T>
concept ShortestPaths = requires(T& search, const Graph& graph, Id destination, std::vector<Id>& links) {
  { search.distance(destination) } -> std::same_as<double>;
  search.append_route(graph, destination, links);
};

/// The pairs of one class that start at one node, and the routes found for them so far. Flows are in
/// passenger-car equivalents.
struct alignas(128) OriginRoutes {
  struct Path {
    Id pair;         ///< Its position in `destinations`.
    Id first, size;  ///< Its part of `links`.
    Id idle;         ///< The rounds in a row that found it without flow.
    double flow;
    std::uint64_t signature;  ///< The sum of its links' signatures, which differs between sets of links.
  };

  /// The path whose links were appended to `links` from `first` on.
  Path new_path(const Graph& graph, Id pair, Id first, double flow) const {
    Path path{pair, first, count(links) - first, 0, flow, 0};
    for (const Id a : links_of(path)) path.signature += graph.signatures[a];
    return path;
  }

  std::span<const Id> links_of(const Path& path) const { return {links.data() + path.first, path.size}; }

  double length_of(const Path& path, const Values& lengths) const {
    return sum_over(links_of(path), lengths);
  }

  /// Σ flow × length.
  double total_length(const Values& lengths) const {
    double total = 0;
    for (const Path& path : paths) total += path.flow > 0 ? path.flow * length_of(path, lengths) : 0;
    return total;
  }

  /// Where the paths of `pair` end, given where they begin.
  Id end_of_pair(Id pair, Id begin) const {
    while (begin < paths.size() && paths[begin].pair == pair) ++begin;
    return begin;
  }

  /// Scales each pair's flows to sum to its demand, from which rounding moves them.
  void meet_demands() {
    for (Id pair = 0, begin = 0, end = 0; pair < demands.size(); ++pair, begin = end) {
      end = end_of_pair(pair, begin);
      double sum = 0;
      for (Id r = begin; r < end; ++r) sum += paths[r].flow;
      if (sum == demands[pair]) continue;
      for (Id r = begin; r < end; ++r) paths[r].flow = paths[r].flow / sum * demands[pair];
    }
  }

  bool serves_every_pair() const {
    Id served = 0;
    for (const Path& path : paths) served += path.pair == served ? 1 : 0;
    return served == demands.size();
  }

  void add_flows(const std::vector<Path>& these, double* flows) const {
    for (const Path& path : these) {
      const double flow = path.flow;
      if (flow == 0) continue;
      for (const Id a : links_of(path)) flows[a] += flow;
    }
  }

  /// Column generation, after a search from here: adds each route that beats its pair's, with the whole
  /// demand if it is the first, and drops those that were idle for over `patience` rounds. Returns
  /// Σ flow × (length − shortest length).
  template <ShortestPaths Search>
  double generate(const Graph& graph, Search& search, const Values& lengths, Id patience,
                  std::vector<Path>& next) {
    // The search sums a route in another order.
    constexpr double rounding = 8 * epsilon<double>;
    next.clear();
    skims.resize(demands.size());
    double excess = 0;
    for (Id pair = 0, r = 0; pair < demands.size(); ++pair) {
      const double shortest = skims[pair] = search.distance(destinations[pair]);
      if (shortest >= unreached) {
        throw splitvi::traffic::NoRoute(graph.nodes[node], graph.nodes[destinations[pair]], " of finite cost",
                                        vehicle_class);
      }
      const auto known = std::ssize(next);
      double best = unlimited;
      for (; r < paths.size() && paths[r].pair == pair; ++r) {
        Path path = paths[r];
        const double length = length_of(path, lengths);
        excess += path.flow * (length - shortest);
        path.idle = path.flow > 0 || shortest >= length * (1 - rounding) ? 0 : path.idle + 1;
        if (path.idle > patience) continue;
        best = std::min(best, length);
        next.push_back(path);
      }
      if (shortest >= best * (1 - rounding)) continue;
      const Id first = count(links);
      search.append_route(graph, destinations[pair], links);
      const Path found = new_path(graph, pair, first, std::ssize(next) > known ? 0 : demands[pair]);
      // Rounding can still make a known route seem shorter than itself.
      const auto same = [&](const Path& path) { return path.signature == found.signature; };
      if (std::none_of(next.begin() + known, next.end(), same)) next.push_back(found);
    }
    paths = next;
    discard_unused_links();
    return excess;
  }

  Id vehicle_class = 0, node = 0;
  std::vector<Id> destinations{};  ///< Ascending.
  std::vector<double> demands{};
  std::vector<double> skims{};       ///< Each pair's shortest length in the latest round.
  std::vector<Path> paths{};         ///< Ordered by pair.
  std::vector<double> kept_skims{};  ///< Those of the best point so far.
  std::vector<Path> kept{};          ///< The paths of that point.
  std::vector<Id> links{};           ///< Of `paths` and `kept`.

 private:
  void discard_unused_links() {
    std::size_t used = 0;
    for (const Path& path : paths) used += path.size;
    for (const Path& path : kept) used += path.size;
    if (used + used / 2 >= links.size()) return;
    std::vector<Id> packed;
    packed.reserve(used);
    for (std::vector<Path>* list : {&paths, &kept}) {
      for (Path& path : *list) {
        const std::span<const Id> route = links_of(path);
        path.first = count(packed);
        packed.insert(packed.end(), route.begin(), route.end());
      }
    }
    links.swap(packed);
  }
};

}  // namespace splitvi::detail::traffic

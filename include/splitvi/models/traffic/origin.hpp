#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/core/random.hpp"
#include "splitvi/models/traffic/shortest_paths.hpp"

namespace splitvi::detail::traffic {

/// The pairs that start at one node, and the routes found for them so far.
struct alignas(128) Origin {
  struct Path {
    Id pair;         ///< Its position in `destinations`.
    Id first, size;  ///< Its part of `links`.
    Id idle;         ///< The rounds in a row that found it without flow.
    double flow;
    std::uint64_t signature;  ///< Σ scrambled(link), which differs between sets of links.
  };

  /// The path whose links were appended to `links` from `first` on.
  Path new_path(Id pair, Id first, double flow) const {
    Path path{pair, first, count(links) - first, 0, flow, 0};
    for (const Id a : links_of(path)) path.signature += scrambled(a);
    return path;
  }

  std::span<const Id> links_of(const Path& path) const { return {links.data() + path.first, path.size}; }

  /// Summed in the order of travel, as the search sums it, so that the same route has the same bits.
  double length_of(const Path& path, const Values& lengths) const {
    double length = 0;
    for (const Id a : links_of(path)) length += lengths(a);
    return length;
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

  void add_flows(Eigen::Map<Values> flows) const {
    for (const Path& path : paths) {
      const double flow = path.flow;
      if (flow == 0) continue;
      for (const Id a : links_of(path)) flows(a) += flow;
    }
  }

  /// After a search from here: adds each route that beats its pair's, with the whole demand if it is the
  /// first, and drops those that were idle for over `patience` rounds. Returns Σ flow × (length − shortest
  /// length).
  double renew(const Graph& graph, const ShortestPaths& search, const Values& lengths, Id patience,
               std::vector<Path>& renewed) {
    renewed.clear();
    double excess = 0;
    for (Id pair = 0, r = 0; pair < demands.size(); ++pair) {
      const double shortest = search.distance(destinations[pair]);
      double best = infinity<double>;
      for (; r < paths.size() && paths[r].pair == pair; ++r) {
        Path path = paths[r];
        const double length = length_of(path, lengths);
        excess += path.flow * (length - shortest);
        path.idle = path.flow > 0 || length == shortest ? 0 : path.idle + 1;
        if (path.idle > patience) continue;
        best = std::min(best, length);
        renewed.push_back(path);
      }
      if (!(shortest < best * (1 - 4 * epsilon<double>))) continue;
      const Id first = count(links);
      search.append_route(graph, destinations[pair], links);
      renewed.push_back(new_path(pair, first, best < infinity<double> ? 0 : demands[pair]));
    }
    paths = renewed;
    discard_unused_links();
    return excess;
  }

  Id node = 0;
  std::vector<Id> destinations{};  ///< Ascending.
  std::vector<double> demands{};
  std::vector<Path> paths{};  ///< Ordered by pair.
  std::vector<Path> kept{};   ///< The paths of the best point so far.
  std::vector<Id> links{};    ///< Of both.
  std::vector<Id> tree{};     ///< For `ShortestPaths::repair`.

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

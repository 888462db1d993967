#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/models/traffic/detail/graph.hpp"
#include "splitvi/models/traffic/detail/node_heap.hpp"

namespace splitvi::detail::traffic {

/// Shortest routes from one origin to its destinations, under lengths of at least 0.
class Dijkstra {
 public:
  /// Until every destination, each listed once, is settled.
  void search(const Graph& graph, const Values& lengths, Id origin, std::span<const Id> destinations) {
    distances_.assign(graph.nodes.size(), unreached);
    last_links_.resize(graph.nodes.size());
    wanted_.assign(graph.nodes.size(), 0);
    heap_.reset(graph.nodes.size());
    // No link can bring a zone that is no destination closer, so the search keeps out of it.
    for (const Id zone : graph.zones) distances_[zone] = 0;
    for (const Id node : destinations) {
      distances_[node] = unreached;
      wanted_[node] = 1;
    }
    origin_ = origin;
    distances_[origin] = 0;
    relax(graph.arcs_from(origin), lengths);
    for (std::size_t missing = destinations.size(); missing > 0 && !heap_.empty();) {
      const Id node = heap_.pop();
      missing -= wanted_[node];
      if (!graph.is_zone[node]) relax(graph.arcs_from(node), lengths);
    }
  }

  /// `unreached` if there is no route.
  double distance(Id destination) const { return distances_[destination]; }

  /// Appends the links of the shortest route, in the order of travel.
  void append_route(const Graph& graph, Id destination, std::vector<Id>& links) const {
    const auto start = std::ssize(links);
    for (Id node = destination; node != origin_; node = graph.tails[links.back()]) {
      links.push_back(last_links_[node]);
    }
    std::reverse(links.begin() + start, links.end());
  }

 private:
  /// Queues each node that one of the arcs brings closer.
  void relax(std::span<const Graph::Arc> arcs, const Values& lengths) {
    double* const distances = distances_.data();
    for (const Graph::Arc& arc : arcs) {
      const double distance = distances[arc.tail] + lengths(arc.link);
      if (distance >= distances[arc.head]) continue;
      distances[arc.head] = distance;
      last_links_[arc.head] = arc.link;
      heap_.offer(arc.head, distance);
    }
  }

  Id origin_ = 0;
  std::vector<double> distances_;
  std::vector<Id> last_links_;
  std::vector<std::uint8_t> wanted_;
  NodeHeap heap_;
};

}  // namespace splitvi::detail::traffic

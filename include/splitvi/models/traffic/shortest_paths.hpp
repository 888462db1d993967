#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <vector>

#include "splitvi/models/traffic/graph.hpp"
#include "splitvi/models/traffic/node_heap.hpp"

namespace splitvi::detail::traffic {

/// Shortest routes from one origin to its destinations, under lengths of at least 0, with the workspace of
/// one thread. It is aligned so that two threads never write to one cache line.
class alignas(128) ShortestPaths {
 public:
  /// Dijkstra's method, until every destination, each listed once, is settled.
  void search(const Graph& graph, const Values& lengths, Id origin, std::span<const Id> destinations) {
    clear(graph, origin, destinations);
    wanted_.assign(graph.nodes.size(), 0);
    for (const Id node : destinations) wanted_[node] = 1;
    std::size_t missing = destinations.size();
    relax(graph.arcs_from(origin), lengths);
    while (missing > 0 && !heap_.empty()) missing -= wanted_[settle_nearest(graph, lengths)];
  }

  /// The same from the `tree` of an earlier search. Lengths change little between rounds, so its routes are
  /// priced first, and only the nodes that some link brings closer go through the heap.
  void repair(const Graph& graph, const Values& lengths, Id origin, std::span<const Id> destinations,
              const std::vector<Id>& tree) {
    clear(graph, origin, destinations);
    for (const Id a : tree) {
      distances_[graph.heads[a]] = distances_[graph.tails[a]] + lengths(a);
      last_links_[graph.heads[a]] = a;
    }
    horizon_ = farthest(destinations);
    relax(graph.arcs_from(origin), lengths);
    relax(graph.through_arcs, lengths);
    while (!heap_.empty()) settle_nearest(graph, lengths);
  }

  /// Brings `tree` up to date: the last link of the route to each node within reach of the destinations,
  /// after the links before it. Should rounding break that order, `repair` is only slower.
  void update_tree(const Graph& graph, std::span<const Id> destinations, std::vector<Id>& tree) const {
    const double reach = farthest(destinations);
    std::erase_if(tree,
                  [&](Id a) { return heap_.has_seen(graph.heads[a]) || distances_[graph.heads[a]] > reach; });
    tree.reserve(tree.size() + heap_.popped().size());
    for (const Id node : heap_.popped()) tree.push_back(last_links_[node]);
  }

  /// Infinite if there is no route.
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
  void clear(const Graph& graph, Id origin, std::span<const Id> destinations) {
    distances_.assign(graph.nodes.size(), infinity<double>);
    last_links_.resize(graph.nodes.size());
    heap_.reset(graph.nodes.size());
    // No link can bring a zone that is no destination closer, so the search keeps out of it.
    for (const Id zone : graph.zones) distances_[zone] = 0;
    for (const Id node : destinations) distances_[node] = infinity<double>;
    origin_ = origin;
    distances_[origin] = 0;
    horizon_ = infinity<double>;
  }

  double farthest(std::span<const Id> destinations) const {
    double most = 0;
    for (const Id node : destinations) most = std::max(most, distances_[node]);
    return most;
  }

  /// Queues each node that one of the arcs brings closer.
  void relax(std::span<const Graph::Arc> arcs, const Values& lengths) {
    double* const distances = distances_.data();
    const double *const length = lengths.data(), horizon = horizon_;
    for (const Graph::Arc& arc : arcs) {
      const double distance = distances[arc.tail] + length[arc.link];
      if (!(distance < std::min(distances[arc.head], horizon))) continue;
      distances[arc.head] = distance;
      last_links_[arc.head] = arc.link;
      heap_.offer(arc.head, distance);
    }
  }

  Id settle_nearest(const Graph& graph, const Values& lengths) {
    const Id node = heap_.pop();
    if (!graph.is_zone[node]) relax(graph.arcs_from(node), lengths);
    return node;
  }

  Id origin_ = 0;
  double horizon_ = 0;  ///< No destination is farther.
  std::vector<double> distances_;
  std::vector<Id> last_links_;
  std::vector<std::uint8_t> wanted_;
  NodeHeap heap_;
};

}  // namespace splitvi::detail::traffic

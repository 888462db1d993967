#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "splitvi/models/traffic/graph.hpp"
#include "splitvi/models/traffic/node_heap.hpp"

namespace splitvi::detail::traffic {

/// Shortest routes from one origin, under lengths of at least 0, with the workspace of one thread. It is
/// aligned so that two threads never write to one cache line.
class alignas(128) ShortestPaths {
 public:
  /// Dijkstra's method, until every destination, each listed once, is settled.
  void search(const Graph& graph, const Values& lengths, Id origin, std::span<const Id> destinations) {
    clear(graph, origin);
    for (const Id node : destinations) marks_[node] = 1;
    std::size_t missing = destinations.size();
    settle(graph, lengths, [&](Id node) { return marks_[node] && --missing == 0; });
  }

  /// The same for all nodes, where `order` carries the order in which they were settled from one search to
  /// the next. Lengths change little between rounds, so one scan in that order nearly does, and needs no
  /// heap.
  void search_again(const Graph& graph, const Values& lengths, Id origin, std::vector<Id>& order) {
    clear(graph, origin);
    if (!order.empty() && scan(graph, lengths, order)) return;
    clear(graph, origin);
    pending_.clear();
    settle(graph, lengths, [&](Id node) {
      pending_.push_back(node);
      return false;
    });
    order = pending_;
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
  void clear(const Graph& graph, Id origin) {
    distances_.assign(graph.nodes.size(), infinity<double>);
    marks_.assign(graph.nodes.size(), 0);
    last_links_.resize(graph.nodes.size());
    origin_ = origin;
    distances_[origin] = 0;
  }

  /// Calls `improved(head, was_reached)` for each node that a link from `node` brings closer.
  template <std::invocable<Id, bool> Improved>
  void relax(const Graph& graph, const Values& lengths, Id node, const Improved& improved) {
    const double start = distances_[node];
    for (const Graph::Arc arc : graph.arcs_from(node)) {
      const double distance = start + lengths(arc.link), known = distances_[arc.head];
      if (!(distance < known)) continue;
      distances_[arc.head] = distance;
      last_links_[arc.head] = arc.link;
      improved(arc.head, known < infinity<double>);
    }
  }

  /// Takes the nodes in order of distance until `done(node)`. A zone is among them only if it is marked.
  template <std::predicate<Id> Done>
  void settle(const Graph& graph, const Values& lengths, const Done& done) {
    heap_.reset(graph.nodes.size());
    heap_.push(origin_, 0);
    while (!heap_.empty()) {
      const Id node = heap_.pop();
      if (done(node)) return;
      if (graph.is_zone[node] && node != origin_) continue;
      relax(graph, lengths, node, [&](Id head, bool was_reached) {
        if (graph.is_zone[head] && !marks_[head]) return;
        was_reached ? heap_.lower(head, distances_[head]) : heap_.push(head, distances_[head]);
      });
    }
  }

  /// A node that comes closer after its turn takes another at once. False if so many do that a heap is
  /// faster.
  bool scan(const Graph& graph, const Values& lengths, const std::vector<Id>& order) {
    const auto revisit = [&](Id head, bool /*was_reached*/) {
      if (!marks_[head]) return;
      marks_[head] = 0;
      pending_.push_back(head);
    };
    auto budget = std::ssize(order) / 2;
    for (const Id node : order) {
      pending_.clear();
      marks_[node] = 1;
      relax(graph, lengths, node, revisit);
      for (std::size_t i = 0; i < pending_.size(); ++i) {
        if (--budget < 0) return false;
        marks_[pending_[i]] = 1;
        relax(graph, lengths, pending_[i], revisit);
      }
    }
    return true;
  }

  Id origin_ = 0;
  std::vector<double> distances_;
  std::vector<Id> last_links_, pending_;
  std::vector<std::uint8_t>
      marks_;  ///< The destinations in `settle`, and the nodes already passed in `scan`.
  NodeHeap heap_;
};

}  // namespace splitvi::detail::traffic

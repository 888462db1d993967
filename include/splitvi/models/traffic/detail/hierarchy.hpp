#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <vector>

#include "splitvi/models/traffic/detail/graph.hpp"
#include "splitvi/models/traffic/detail/node_heap.hpp"

namespace splitvi::detail::traffic {

/// A customisable contraction hierarchy (Dibbelt, Strasser and Wagner). Nodes are eliminated one by one, as
/// in a sparse factorisation, and the remaining neighbours of each are joined by edges. A node's rank is its
/// turn. Whatever the lengths, some shortest route between any two nodes then only rises in rank and then
/// only falls.
///
/// Zones come first and join nothing, since no route crosses them.
class Hierarchy {
 public:
  /// The lengths of an edge, from its lower end and to it.
  struct Lengths {
    double up = unreached, down = unreached;
  };

  /// Eliminates by minimum degree. Gives up once it has read `most_work` entries or made `most_edges` edges.
  static std::optional<Hierarchy> build(const Graph& graph, double most_work, double most_edges) {
    Neighbours neighbours = neighbours_in(graph);
    std::vector<Id> order = graph.zones, merged;
    NodeHeap heap;
    heap.reset(graph.nodes.size());
    std::vector<std::size_t> keys(graph.nodes.size());
    double work = 0, edges = 0;
    for (Id node = 0; node < graph.nodes.size(); ++node) {
      keys[node] = neighbours[node].size();
      if (!graph.is_zone[node]) heap.offer(node, static_cast<double>(keys[node]));
      if (graph.is_zone[node]) edges += static_cast<double>(keys[node]);
    }
    while (!heap.empty()) {
      const Id node = heap.pop();
      const std::vector<Id>& clique = neighbours[node];
      // The heap cannot raise a key, so a node whose degree has grown goes back in.
      if (clique.size() > keys[node]) {
        heap.offer(node, static_cast<double>(keys[node] = clique.size()));
        continue;
      }
      order.push_back(node);
      for (const Id other : clique) {
        std::vector<Id>& list = neighbours[other];
        merged.clear();
        std::set_union(list.begin(), list.end(), clique.begin(), clique.end(), std::back_inserter(merged));
        std::erase_if(merged, [&](Id entry) { return entry == node || entry == other; });
        list = merged;
        if (list.size() < keys[other]) heap.offer(other, static_cast<double>(keys[other] = list.size()));
        work += static_cast<double>(list.size());
      }
      edges += static_cast<double>(clique.size());
      if (work > most_work || edges > most_edges) return std::nullopt;
    }
    return Hierarchy(graph, order, neighbours);
  }

  Id size() const { return count(ranks_); }
  Id rank(Id node) const { return ranks_[node]; }
  /// The edges from a rank to higher ones are [first_edge(rank), first_edge(rank + 1)).
  Id first_edge(Id rank) const { return first_edges_[rank]; }
  Id upper_end(Id edge) const { return upper_ends_[edge]; }

  /// Gives each edge the lengths of the shortest routes between its ends through nodes of lower rank.
  void customise(const Values& link_lengths, std::vector<Lengths>& edges) const {
    edges.assign(upper_ends_.size(), {});
    for (const Placement& link : placements_) {
      double& length = link.rises ? edges[link.edge].up : edges[link.edge].down;
      length = std::min(length, link_lengths(link.link));
    }
    for (Id low = zones_; low < size(); ++low) {
      for (Id first = first_edge(low), end = first_edge(low + 1); first < end; ++first) {
        const Lengths first_side = edges[first];
        Id across = first_edge(upper_end(first));
        for (Id second = first + 1; second < end; ++second, ++across) {
          while (upper_end(across) != upper_end(second)) ++across;
          edges[across] = {std::min(edges[across].up, first_side.down + edges[second].up),
                           std::min(edges[across].down, edges[second].down + first_side.up)};
        }
      }
    }
  }

 private:
  /// Ascending, by node. After a node's elimination, those of higher rank.
  using Neighbours = std::vector<std::vector<Id>>;

  struct Placement {
    Id link, edge;
    bool rises;
  };

  static bool carries_through_traffic(const Graph& graph, const Graph::Arc& arc) {
    return !graph.is_zone[arc.tail] && arc.tail != arc.head;
  }

  static Neighbours neighbours_in(const Graph& graph) {
    Neighbours neighbours(graph.nodes.size());
    for (const Graph::Arc& arc : graph.arcs) {
      if (!carries_through_traffic(graph, arc)) continue;
      neighbours[arc.head].push_back(arc.tail);
      if (!graph.is_zone[arc.head]) neighbours[arc.tail].push_back(arc.head);
    }
    for (std::vector<Id>& list : neighbours) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return neighbours;
  }

  Hierarchy(const Graph& graph, const std::vector<Id>& order, const Neighbours& neighbours)
      : ranks_(order.size()), first_edges_{0}, zones_(count(graph.zones)) {
    for (Id turn = 0; turn < order.size(); ++turn) ranks_[order[turn]] = turn;
    for (const Id node : order) {
      for (const Id other : neighbours[node]) upper_ends_.push_back(rank(other));
      std::sort(upper_ends_.begin() + first_edges_.back(), upper_ends_.end());
      first_edges_.push_back(count(upper_ends_));
    }
    for (const Graph::Arc& arc : graph.arcs) {
      if (!carries_through_traffic(graph, arc)) continue;
      const Id low = std::min(rank(arc.tail), rank(arc.head)),
               high = std::max(rank(arc.tail), rank(arc.head));
      const auto edge = std::lower_bound(upper_ends_.begin() + first_edge(low),
                                         upper_ends_.begin() + first_edge(low + 1), high);
      placements_.push_back({arc.link, static_cast<Id>(edge - upper_ends_.begin()), low == rank(arc.tail)});
    }
  }

  std::vector<Id> ranks_, first_edges_, upper_ends_;
  std::vector<Placement> placements_;
  Id zones_;
};

}  // namespace splitvi::detail::traffic

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/models/traffic/detail/hierarchy.hpp"

namespace splitvi::detail::traffic {

/// Shortest routes from several origins to all nodes, by one pass up a `Hierarchy` and one down (PHAST:
/// Delling, Goldberg, Nowatzyk and Werneck). It needs no queue, and each origin is one lane of a vector.
class HierarchySearch {
 public:
  /// A node's distances fill one cache line.
  static constexpr Id lanes = 8;

  /// `edges` are customised to `lengths`. `hierarchy` and `lengths` must last as long as the answers are
  /// used.
  void search(const Graph& graph, const Hierarchy& hierarchy, const std::vector<Hierarchy::Lengths>& edges,
              const Values& lengths, std::span<const Id> origins) {
    hierarchy_ = &hierarchy;
    lengths_ = &lengths;
    labels_.assign(hierarchy.size(), {Distances::Constant(unreached)});
    reached_.assign(hierarchy.size(), 0);
    for (Id lane = 0; lane < origins.size(); ++lane) {
      labels_[hierarchy.rank(origins[lane])].distances(lane) = 0;
      for (const Graph::Arc& arc : graph.arcs_from(origins[lane])) {
        double& distance = labels_[hierarchy.rank(arc.head)].distances(lane);
        distance = std::min(distance, lengths(arc.link));
        reached_[hierarchy.rank(arc.head)] = 1;
      }
    }
    pass_up(hierarchy, edges);
    pass_down(hierarchy, edges);
  }

  /// Turns to the origin in a lane.
  void select(Id lane, Id origin) {
    lane_ = lane;
    origin_ = origin;
    known_.clear();
  }

  /// `unreached` if there is no route.
  double distance(Id destination) const { return labels_[hierarchy_->rank(destination)].distances(lane_); }

  /// Appends the links of a shortest route, in the order of travel. It copies from the routes that it has
  /// appended since `select`, so those must still be in `links`.
  void append_route(const Graph& graph, Id destination, std::vector<Id>& links) {
    if (known_.empty()) known_.resize(graph.nodes.size());
    const Stretch start = known_[walk_back(graph, destination)];
    Stretch route{count(links), start.size};
    links.resize(links.size() + start.size);
    std::copy_n(links.begin() + start.first, start.size, links.begin() + route.first);
    for (; !trail_.empty(); trail_.pop_back()) {
      links.push_back(trail_.back()->link);
      known_[trail_.back()->head] = {route.first, ++route.size};
    }
  }

 private:
  using Distances = Eigen::Array<double, lanes, 1>;

  struct alignas(64) Label {
    Distances distances;
  };

  struct Stretch {
    Id first = 0, size = 0;
  };

  void pass_up(const Hierarchy& hierarchy, const std::vector<Hierarchy::Lengths>& edges) {
    for (Id rank = 0; rank < labels_.size(); ++rank) {
      if (!reached_[rank]) continue;
      const Distances here = labels_[rank].distances;
      for (Id edge = hierarchy.first_edge(rank), end = hierarchy.first_edge(rank + 1); edge < end; ++edge) {
        Distances& above = labels_[hierarchy.upper_end(edge)].distances;
        above = above.min(here + edges[edge].up);
        reached_[hierarchy.upper_end(edge)] = 1;
      }
    }
  }

  void pass_down(const Hierarchy& hierarchy, const std::vector<Hierarchy::Lengths>& edges) {
    for (Id rank = hierarchy.size(); rank-- > 0;) {
      Distances here = labels_[rank].distances;
      for (Id edge = hierarchy.first_edge(rank), end = hierarchy.first_edge(rank + 1); edge < end; ++edge) {
        here = here.min(labels_[hierarchy.upper_end(edge)].distances + edges[edge].down);
      }
      labels_[rank].distances = here;
    }
  }

  /// Walks back along links that account for the distances, and returns the first node whose route is known.
  /// Links of length 0 can lead it astray, so it is a depth-first search.
  Id walk_back(const Graph& graph, Id destination) {
    visited_.resize(graph.nodes.size());
    // A distance and its route's lengths were summed in different orders. The first slack is seldom too
    // small.
    for (double slack = 16 * epsilon<double>;; slack *= 16) {
      trail_.clear();
      visits_.clear();
      Id node = destination;
      while (node != no_id && node != origin_ && known_[node].size == 0) node = step_back(graph, node, slack);
      for (const Id visit : visits_) visited_[visit] = 0;
      if (node != no_id) return node;
    }
  }

  /// The next node of the walk, or `no_id` if it has tried every way.
  Id step_back(const Graph& graph, Id node, double slack) {
    visited_[node] = 1;
    visits_.push_back(node);
    double least = distance(node) * (1 + slack);
    const Graph::Arc* best = nullptr;
    for (const Graph::Arc& arc : graph.arcs_into(node)) {
      const bool allowed = (graph.is_zone[arc.tail] | visited_[arc.tail]) == 0 || arc.tail == origin_;
      const double through = allowed ? distance(arc.tail) + (*lengths_)(arc.link) : unlimited;
      best = through <= least ? &arc : best;
      least = std::min(least, through);
    }
    if (best != nullptr) return trail_.emplace_back(best)->tail;
    if (trail_.empty()) return no_id;
    const Id previous = trail_.back()->head;
    trail_.pop_back();
    return previous;
  }

  const Hierarchy* hierarchy_ = nullptr;
  const Values* lengths_ = nullptr;
  Id lane_ = 0, origin_ = 0;
  std::vector<Label> labels_;   ///< By rank.
  std::vector<Stretch> known_;  ///< By node: where its route lies among those appended.
  std::vector<std::uint8_t> reached_, visited_;
  std::vector<const Graph::Arc*> trail_;
  std::vector<Id> visits_;
};

}  // namespace splitvi::detail::traffic

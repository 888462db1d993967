#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/origin.hpp"
#include "splitvi/parallel/threads.hpp"

namespace splitvi::detail::traffic {

/// The demand, the routes x that carry it, and the rounds of shortest paths that find them. Origins are
/// searched in parallel and their sums are added in order, so the bits do not depend on the threads.
class RouteSet {
 public:
  RouteSet(const Network& network, Demand demand, Index search_memory) : graph_(network) {
    require(search_memory >= 0, "search_memory", search_memory, "at least 0");
    for (const auto& trips : demand) {
      if (trips.flow >= 0 && std::isfinite(trips.flow)) continue;
      reject("the demand from ", trips.origin, " to ", trips.destination, " is ", trips.flow,
             ", but must be finite and at least 0");
    }
    const auto before = [](const auto& a, const auto& b) {
      return std::pair{a.origin, a.destination} < std::pair{b.origin, b.destination};
    };
    if (!std::is_sorted(demand.begin(), demand.end(), before))
      std::stable_sort(demand.begin(), demand.end(), before);
    for (const auto& trips : demand) {
      if (trips.flow > 0) add(trips);
    }
    require_nonnegative("the total demand", total_demand_);
    sums_.resize(origins_.size());
    loads_ = Reduction<double>(std::min<Index>(std::ssize(origins_), 8), count(graph_.links));
    remembers_ = std::ssize(origins_) * std::ssize(graph_.nodes) * Index{sizeof(Id)} <= search_memory;
  }

  const Graph& graph() const { return graph_; }
  std::vector<Origin>& origins() { return origins_; }
  const std::vector<Origin>& origins() const { return origins_; }
  /// The trips that end where they start, ordered by node. They are no part of the pairs or the total.
  const Demand& local_trips() const { return local_trips_; }
  double total_demand() const { return total_demand_; }
  double mean_demand() const { return pairs_ > 0 ? total_demand_ / static_cast<double>(pairs_) : 1; }
  Index rounds() const { return rounds_; }

  /// Starts a call: sets the threads and counts rounds from 0.
  void begin(int threads) {
    team_.use_threads(threads);
    workspaces_.resize(static_cast<std::size_t>(team_.threads()));
    rounds_ = 0;
  }

  /// Sets flows = Δx.
  void load(Values& flows) {
    const auto stride = static_cast<std::size_t>(loads_.parts());
    const auto load_part = [&](Index part, Tally<double> tally) {
      for (auto o = static_cast<std::size_t>(part); o < origins_.size(); o += stride) {
        origins_[o].meet_demands();
        origins_[o].add_flows(tally.sums);
      }
    };
    flows = team_.reduce(loads_, load_part).sums;
  }

  bool serves_every_pair() const {
    return std::all_of(origins_.begin(), origins_.end(),
                       [](const Origin& o) { return o.serves_every_pair(); });
  }

  void keep() {
    team_.for_each(std::ssize(origins_), [&](Index part, int /*thread*/) {
      Origin& origin = origins_[static_cast<std::size_t>(part)];
      origin.kept = origin.paths;
    });
  }

  /// One round that renews the routes. Returns Σ route flow × (route price − shortest price).
  double renew(const Values& prices, Id patience) {
    return round([&](Origin& origin, Workspace& space) {
      if (origin.tree.empty()) {
        space.shortest.search(graph_, prices, origin.node, origin.destinations);
      } else {
        space.shortest.repair(graph_, prices, origin.node, origin.destinations, origin.tree);
      }
      if (remembers_) space.shortest.update_tree(graph_, origin.destinations, origin.tree);
      for (const Id destination : origin.destinations) {
        if (space.shortest.distance(destination) < infinity<double>) continue;
        throw NoRoute(graph_.nodes[origin.node], graph_.nodes[destination]);
      }
      return origin.renew(graph_, space.shortest, prices, patience, space.paths);
    });
  }

  /// One round that changes no route. Returns Σ demand × shortest length.
  double shortest_total(const Values& lengths) {
    return round([&](const Origin& origin, Workspace& space) {
      space.shortest.search(graph_, lengths, origin.node, origin.destinations);
      double total = 0;
      for (Id pair = 0; pair < origin.demands.size(); ++pair) {
        total += origin.demands[pair] * space.shortest.distance(origin.destinations[pair]);
      }
      return total;
    });
  }

 private:
  struct Workspace {
    ShortestPaths shortest;
    std::vector<Origin::Path> paths;
  };

  void add(const splitvi::traffic::Trips& trips) {
    if (trips.origin == trips.destination) {
      if (local_trips_.empty() || local_trips_.back().origin != trips.origin) {
        local_trips_.push_back({trips.origin, trips.origin, 0});
      }
      local_trips_.back().flow += trips.flow;
      return;
    }
    const bool same_origin = !origins_.empty() && graph_.nodes[origins_.back().node] == trips.origin;
    const Id from = same_origin ? origins_.back().node : graph_.find(trips.origin);
    const Id to = graph_.find(trips.destination);
    if (from == no_id || to == no_id) {
      const Node absent = from == no_id ? trips.origin : trips.destination;
      throw NoRoute(trips.origin, trips.destination, join(": no link touches node ", absent));
    }
    if (!same_origin) origins_.push_back({.node = from});
    Origin& origin = origins_.back();
    if (origin.destinations.empty() || origin.destinations.back() != to) {
      origin.destinations.push_back(to);
      origin.demands.push_back(0);
      ++pairs_;
    }
    origin.demands.back() += trips.flow;
    total_demand_ += trips.flow;
  }

  template <std::invocable<Origin&, Workspace&> Visit>
  double round(const Visit& visit) {
    ++rounds_;
    team_.for_each(std::ssize(origins_), [&](Index part, int thread) {
      Origin& origin = origins_[static_cast<std::size_t>(part)];
      Workspace& space = workspaces_[static_cast<std::size_t>(thread)];
      sums_[static_cast<std::size_t>(part)] = visit(origin, space);
    });
    return std::accumulate(sums_.begin(), sums_.end(), 0.0);
  }

  Graph graph_;
  std::vector<Origin> origins_;
  Demand local_trips_;
  double total_demand_ = 0;
  Index pairs_ = 0, rounds_ = 0;
  bool remembers_ = false;
  Threads team_;
  std::vector<Workspace> workspaces_;
  std::vector<double> sums_;
  Reduction<double> loads_;
};

}  // namespace splitvi::detail::traffic

#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/dijkstra.hpp"
#include "splitvi/models/traffic/detail/hierarchy_search.hpp"
#include "splitvi/models/traffic/detail/pairs.hpp"
#include "splitvi/models/traffic/settings.hpp"
#include "splitvi/parallel/threads.hpp"

namespace splitvi::detail::traffic {

/// The demand, the routes x that carry it, and the rounds of shortest paths that find them. Bundles of
/// origins are searched in parallel and their sums are added in order, so the bits do not depend on the
/// threads.
class RouteSet {
 public:
  RouteSet(const Network& network, const VehicleClasses& classes, const splitvi::traffic::Settings& settings)
      : graph_(network), pairs_(graph_, classes), metrics_(classes.size()) {
    team_.use_threads(1);
    require(settings.search_memory >= 0, "search_memory", settings.search_memory, "at least 0");
    if (settings.skip_unreachable) {
      pairs_.remove_unreachable(graph_);
    } else if (!pairs_.unassigned.empty()) {
      pairs_.require_routes(graph_);
    }
    for (const OriginRoutes& origin : origins()) {
      total_demand_ = std::accumulate(origin.demands.begin(), origin.demands.end(), total_demand_);
      pair_count_ += std::ssize(origin.demands);
    }
    require_nonnegative("the total demand", total_demand_);
    bundle_origins();
    loads_ = Reduction<double>(std::min(std::ssize(bundles_), most_load_parts), count(graph_.links) + 1);
    const auto bytes_of_edge = static_cast<double>(sizeof(Id) + classes.size() * sizeof(Hierarchy::Lengths));
    hierarchy_ = Hierarchy::build(graph_, most_elimination_work * searched_arcs(),
                                  static_cast<double>(settings.search_memory) / bytes_of_edge);
  }

  const Graph& graph() const { return graph_; }
  const Threads& team() const { return team_; }
  const std::vector<ClassData>& classes() const { return pairs_.classes; }
  const std::vector<UnassignedTrips>& unassigned() const { return pairs_.unassigned; }
  std::vector<OriginRoutes>& origins() { return pairs_.origins; }
  const std::vector<OriginRoutes>& origins() const { return pairs_.origins; }
  /// In car equivalents, without the trips that end where they start.
  double total_demand() const { return total_demand_; }
  double mean_demand() const {
    return pair_count_ > 0 ? total_demand_ / static_cast<double>(pair_count_) : 1;
  }
  Index rounds() const { return rounds_; }
  /// The size of a round: origins × open links.
  double searched_arcs() const { return static_cast<double>(origins().size() * graph_.arcs.size()); }

  /// Starts a call: sets the threads and counts rounds from 0.
  void begin(int threads) {
    team_.use_threads(searched_arcs() < least_arcs_for_threads ? 1 : threads);
    rounds_ = 0;
  }

  /// Sets flows = Δx, and returns fᵀx: what the classes pay in fixed costs.
  double load(Values& flows) {
    flows.setZero();
    return add_load({}, flows);
  }

  bool serves_every_pair() const {
    return std::all_of(origins().begin(), origins().end(),
                       [](const OriginRoutes& origin) { return origin.serves_every_pair(); });
  }

  void keep() {
    for_bundles({}, [](std::span<OriginRoutes> bundle, Workspace& /*space*/) {
      for (OriginRoutes& origin : bundle) {
        origin.kept = origin.paths;
        origin.kept_skims = origin.skims;
      }
      return 0.0;
    });
  }

  /// One round that generates routes. Returns Σ route flow × (route price − shortest price).
  double generate(const Values& prices, Id patience) {
    ++rounds_;
    return generate({}, prices, patience);
  }

  /// Incremental assignment: one round that gives each pair a route, a batch of origins at a time, so that
  /// later batches avoid the queues of earlier ones. `reprice` sets `prices` from `flows`, or returns false.
  template <std::predicate Reprice>
  bool assign_incrementally(Values& flows, const Values& prices, const Reprice& reprice) {
    ++rounds_;
    flows.setZero();
    const Id batches = std::clamp<Id>(count(bundles_) / least_bundles_of_batch, 1, most_batches);
    for (Id batch = 0; batch < batches; ++batch) {
      if (!reprice()) return false;
      generate({batch, batches}, prices, 0);
      add_load({batch, batches}, flows);
    }
    return true;
  }

  /// One round that changes no route. Returns Σ demand × shortest length, the same lengths for all classes.
  double shortest_total(const Values& lengths) {
    ++rounds_;
    return for_bundles({}, [&](std::span<OriginRoutes> bundle, Workspace& space) {
      double total = 0;
      for (const OriginRoutes& origin : bundle) {
        space.dijkstra.search(graph_, lengths, origin.node, origin.destinations);
        for (Id pair = 0; pair < origin.demands.size(); ++pair) {
          total += origin.demands[pair] * space.dijkstra.distance(origin.destinations[pair]);
        }
      }
      return total;
    });
  }

 private:
  /// A smaller round is over before a second thread has woken.
  static constexpr double least_arcs_for_threads = 20'000;
  /// Each part has a vector of link flows to clear and to add.
  static constexpr Index most_load_parts = 8;
  /// A batch must keep a few threads busy, and each needs new prices and a customisation.
  static constexpr Id least_bundles_of_batch = 4, most_batches = 32;
  /// For each arc that a round of Dijkstra's method would scan, which costs about ten entries of an
  /// elimination.
  static constexpr double most_elimination_work = 2;

  /// Aligned, so that two threads never write to one cache line.
  struct alignas(128) Workspace {
    Dijkstra dijkstra;
    HierarchySearch hierarchy;
    std::vector<OriginRoutes::Path> paths;
  };

  /// The lengths that the classes of one cost group see.
  struct Metric {
    Values links;
    std::vector<Hierarchy::Lengths> edges;
  };

  /// Origins with one metric, which are searched together.
  struct Bundle {
    Id first, size;
  };

  /// The bundles first, first + stride, ...
  struct Batch {
    std::size_t first = 0, stride = 1;
  };

  Id cost_group(const OriginRoutes& origin) const { return classes()[origin.vehicle_class].cost_group; }

  std::span<OriginRoutes> origins_of(Bundle bundle) { return {origins().data() + bundle.first, bundle.size}; }

  void bundle_origins() {
    for (Id o = 0; o < origins().size(); ++o) {
      const bool joins = o > 0 && bundles_.back().size < HierarchySearch::lanes &&
                         cost_group(origins()[o]) == cost_group(origins()[o - 1]);
      if (!joins) bundles_.push_back({o, 0});
      ++bundles_.back().size;
    }
    sums_.resize(bundles_.size());
  }

  double add_load(Batch batch, Values& flows) {
    const std::size_t stride = batch.stride * static_cast<std::size_t>(loads_.parts());
    const auto load_part = [&](Index part, Tally<double> tally) {
      for (auto b = batch.first + batch.stride * static_cast<std::size_t>(part); b < bundles_.size();
           b += stride) {
        for (OriginRoutes& origin : origins_of(bundles_[b])) {
          origin.meet_demands();
          origin.add_flows(origin.paths, tally.sums.data());
          const ClassData& vehicles = classes()[origin.vehicle_class];
          if (vehicles.has_fixed_costs())
            tally.sums(flows.size()) += origin.total_length(vehicles.fixed_costs);
        }
      }
    };
    const Tally<double> totals = team_.reduce(loads_, load_part);
    flows += totals.sums.head(flows.size());
    return totals.sums(flows.size());
  }

  void set_metric(Id c, const Values& prices) {
    if (classes()[c].cost_group != c) return;
    Values& lengths = metrics_[c].links = prices;
    if (classes()[c].has_fixed_costs()) {
      lengths += classes()[c].fixed_costs;
      if (Index a = 0; lengths.minCoeff(&a) < 0) {
        reject("the cost of link ", a, " for class ", c, " is ", lengths(a), ", but must be at least 0");
      }
    }
    if (hierarchy_) hierarchy_->customise(lengths, metrics_[c].edges);
  }

  double generate(Batch batch, const Values& prices, Id patience) {
    team_.for_each(std::ssize(metrics_),
                   [&](Index c, int /*thread*/) { set_metric(static_cast<Id>(c), prices); });
    try {
      return for_bundles(batch, [&](std::span<OriginRoutes> bundle, Workspace& space) {
        return generate(bundle, patience, space);
      });
    } catch (const splitvi::traffic::NoRoute&) {
      pairs_.require_routes(graph_);
      throw;
    }
  }

  double generate(std::span<OriginRoutes> bundle, Id patience, Workspace& space) const {
    const Metric& metric = metrics_[cost_group(bundle.front())];
    if (hierarchy_) {
      std::array<Id, HierarchySearch::lanes> nodes{};
      for (Id lane = 0; lane < bundle.size(); ++lane) nodes[lane] = bundle[lane].node;
      space.hierarchy.search(graph_, *hierarchy_, metric.edges, metric.links, {nodes.data(), bundle.size()});
    }
    double excess = 0;
    for (Id lane = 0; lane < bundle.size(); ++lane) {
      OriginRoutes& origin = bundle[lane];
      if (hierarchy_) {
        space.hierarchy.select(lane, origin.node);
        excess += origin.generate(graph_, space.hierarchy, metric.links, patience, space.paths);
      } else {
        space.dijkstra.search(graph_, metric.links, origin.node, origin.destinations);
        excess += origin.generate(graph_, space.dijkstra, metric.links, patience, space.paths);
      }
    }
    return excess;
  }

  /// Returns the sum of what `visit` returns.
  template <std::invocable<std::span<OriginRoutes>, Workspace&> Visit>
  double for_bundles(Batch batch, const Visit& visit) {
    workspaces_.resize(static_cast<std::size_t>(team_.threads()));
    const auto size = static_cast<Index>((bundles_.size() - batch.first + batch.stride - 1) / batch.stride);
    team_.for_each(size, [&](Index part, int thread) {
      const auto k = static_cast<std::size_t>(part);
      sums_[k] = visit(origins_of(bundles_[batch.first + k * batch.stride]),
                       workspaces_[static_cast<std::size_t>(thread)]);
    });
    return std::accumulate(sums_.begin(), sums_.begin() + size, 0.0);
  }

  Graph graph_;
  Pairs pairs_;
  std::vector<Bundle> bundles_;
  std::optional<Hierarchy> hierarchy_;
  std::vector<Metric> metrics_;  ///< At the first class of each cost group.
  double total_demand_ = 0;
  Index pair_count_ = 0, rounds_ = 0;
  Threads team_;
  std::vector<Workspace> workspaces_;
  std::vector<double> sums_;
  Reduction<double> loads_;
};

}  // namespace splitvi::detail::traffic

#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "splitvi/models/traffic/assignment.hpp"
#include "splitvi/models/traffic/settings.hpp"
#include "splitvi/penalties/curvature_penalty.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::traffic {

/// A traffic problem that can be changed and solved again. It keeps copies of its data. An update that throws
/// changes nothing, and one that succeeds keeps the routes and tolls that still apply.
template <LinkCosts Costs>
class Solver {
 public:
  /// An observer's `state`, with `flows()`, `tolls()`, `y()`, `lambda()`, `penalties()` and `rounds()`.
  using State = detail::traffic::Assignment<Costs>;
  /// The relative gap.
  static constexpr double default_tolerance = State::default_tolerance;

  Solver(Network network, Demand demand, Costs costs, const Settings& settings = {})
      : network_(std::move(network)),
        demand_(std::move(demand)),
        settings_(settings),
        engine_(engine(network_, demand_, std::move(costs))) {}

  /// Goes on from where the last call stopped. Throws `NoRoute` if some demand has no route.
  template <Observer<State> O = Silent>
  Result solve(const Options& options = {}, O&& observer = {}) {
    return engine_->solve(options, observer);
  }

  /// The same toward a goal whose clock already runs.
  template <std::same_as<Goal> G, Observer<State> O = Silent>
  Result solve(const G& goal, O&& observer = {}) {
    return engine_->solve(goal, observer);
  }

  /// Starts from the result of a similar problem. Links are matched by their ends, routes that no longer
  /// exist are left out, and the flows of the others are scaled to the demand.
  void warm_start(const Result& previous) {
    engine_->splitting().warm_start(previous);
    engine_->restart();
  }

  void update_demand(Demand demand) {
    replace(engine(network_, demand, engine_->splitting().costs()));
    demand_ = std::move(demand);
  }

  void update_costs(Costs costs) { replace(engine(network_, demand_, std::move(costs))); }

  void update_network(Network network, Costs costs) {
    replace(engine(network, demand_, std::move(costs)));
    network_ = std::move(network);
  }

 private:
  using Engine = Madm<State, CurvaturePenalty>;

  /// On the heap, because costs that are a lambda cannot be assigned.
  std::unique_ptr<Engine> engine(const Network& network, const Demand& demand, Costs costs) const {
    constexpr double reach = 10;
    const CurvaturePenalty rule(settings_.refreshes, 1, reach);
    const MadmSettings madm{.allowance_budget = static_cast<double>(settings_.refreshes) * std::log(reach)};
    return std::make_unique<Engine>(State(network, demand, std::move(costs), settings_.search_memory), rule,
                                    madm);
  }

  void replace(std::unique_ptr<Engine> next) {
    next->splitting().warm_start(engine_->splitting().current());
    engine_ = std::move(next);
  }

  Network network_;
  Demand demand_;
  Settings settings_;
  std::unique_ptr<Engine> engine_;
};

/// The flows at which no traveller has a cheaper route. The default tolerance is a relative gap of 1e-10.
template <LinkCosts Costs, Observer<typename Solver<Costs>::State> O = Silent>
Result solve(const Network& network, const Demand& demand, Costs costs, const Options& options = {},
             O&& observer = {}) {
  const Goal goal{options, Solver<Costs>::default_tolerance};
  return Solver<Costs>(network, demand, std::move(costs)).solve(goal, observer);
}

}  // namespace splitvi::traffic

#pragma once

#include <cmath>
#include <concepts>
#include <memory>
#include <utility>

#include "splitvi/models/traffic/detail/assignment.hpp"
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
      : Solver(std::move(network), detail::traffic::one_class(std::move(demand)), std::move(costs),
               settings) {}

  template <std::same_as<VehicleClasses> Classes>
  Solver(Network network, Classes classes, Costs costs, const Settings& settings = {})
      : network_(std::move(network)),
        classes_(std::move(classes)),
        settings_(settings),
        engine_(engine(network_, classes_, std::move(costs))) {}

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

  /// For a problem with one class, which keeps its fixed costs and its car equivalent.
  void update_demand(Demand demand) {
    detail::require(classes_.size() == 1, "the number of classes", classes_.size(),
                    "1 for update_demand: use update_classes");
    VehicleClasses classes;
    classes.push_back({std::move(demand), classes_[0].car_equivalent, classes_[0].fixed_costs});
    update_classes(std::move(classes));
  }

  /// Classes are matched by their positions.
  void update_classes(VehicleClasses classes) {
    replace(engine(network_, classes, engine_->splitting().costs()));
    classes_ = std::move(classes);
  }

  void update_costs(Costs costs) { replace(engine(network_, classes_, std::move(costs))); }

  void update_network(Network network, Costs costs) {
    replace(engine(network, classes_, std::move(costs)));
    network_ = std::move(network);
  }

  /// For classes with fixed costs, which must follow the links.
  void update_network(Network network, VehicleClasses classes, Costs costs) {
    replace(engine(network, classes, std::move(costs)));
    network_ = std::move(network);
    classes_ = std::move(classes);
  }

 private:
  using Engine = Madm<State, CurvaturePenalty>;

  /// On the heap, because costs that are a lambda cannot be assigned.
  std::unique_ptr<Engine> engine(const Network& network, const VehicleClasses& classes, Costs costs) const {
    constexpr double reach = 10;
    const CurvaturePenalty rule(settings_.refreshes, 1, reach);
    const MadmSettings madm{.allowance_budget = static_cast<double>(settings_.refreshes) * std::log(reach)};
    return std::make_unique<Engine>(State(network, classes, std::move(costs), settings_), rule, madm);
  }

  void replace(std::unique_ptr<Engine> next) {
    next->splitting().warm_start(engine_->splitting().current());
    engine_ = std::move(next);
  }

  Network network_;
  VehicleClasses classes_;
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

/// The same for several classes of vehicle, which share the links.
template <std::same_as<VehicleClasses> Classes, LinkCosts Costs,
          Observer<typename Solver<Costs>::State> O = Silent>
Result solve(const Network& network, const Classes& classes, Costs costs, const Options& options = {},
             O&& observer = {}) {
  const Goal goal{options, Solver<Costs>::default_tolerance};
  return Solver<Costs>(network, classes, std::move(costs)).solve(goal, observer);
}

}  // namespace splitvi::traffic

#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/coupled_step.hpp"
#include "splitvi/models/traffic/detail/curvatures.hpp"
#include "splitvi/models/traffic/detail/limits.hpp"
#include "splitvi/models/traffic/detail/result_tables.hpp"
#include "splitvi/models/traffic/detail/round_schedule.hpp"
#include "splitvi/models/traffic/detail/route_step.hpp"
#include "splitvi/models/traffic/detail/separable_step.hpp"
#include "splitvi/models/traffic/detail/warm_start.hpp"
#include "splitvi/penalties/rule.hpp"

namespace splitvi::detail::traffic {

template <splitvi::traffic::LinkCosts Costs>
auto link_step(Costs costs) {
  if constexpr (splitvi::traffic::SeparableCosts<Costs>) {
    return SeparableStep<Costs>(std::move(costs));
  } else {
    return CoupledStep<Costs>(std::move(costs));
  }
}

/// Traffic equilibrium as a `Splitting`: route flows x on one simplex a pair with f the fixed costs of its
/// class, link flows y within their limits with g the costs, and Δx − y = 0. Each link is a block. A measured
/// check is a round of shortest paths, which also brings in the routes that the next iterations need.
template <splitvi::traffic::LinkCosts Costs>
class Assignment {
 public:
  using Scalar = double;
  using Result = splitvi::traffic::Result;
  static constexpr double default_tolerance = 1e-10;

  Assignment(const Network& network, const Demand& demand, Costs costs, Index search_memory)
      : Assignment(network, one_class(demand), std::move(costs), {.search_memory = search_memory}) {}

  Assignment(const Network& network, const VehicleClasses& classes, Costs costs,
             const splitvi::traffic::Settings& settings)
      : routes_(network, classes, settings), link_step_(link_step(std::move(costs))), state_(blocks()) {
    if constexpr (requires { link_step_.costs().size(); }) {
      require_size("costs", static_cast<Index>(link_step_.costs().size()), blocks());
    }
    for (Values* values : {&costs_, &prices_}) values->setZero(blocks());
  }

  Index blocks() const { return std::ssize(routes_.graph().links); }
  const Costs& costs() const { return link_step_.costs(); }
  /// The link flows Δx and the tolls of the current iterate.
  const Values& flows() const { return state_.flows; }
  const Values& tolls() const { return state_.tolls; }
  /// The rest of the iterate: y, λ and the diagonal of H.
  const Values& y() const { return state_.y; }
  Values lambda() const { return -state_.prices; }
  const Values& penalties() const { return state_.penalties; }
  /// The rounds of shortest paths so far in this call.
  Index rounds() const { return routes_.rounds(); }

  void solve_x() {
    prices_ = state_.prices + state_.penalties.cwiseProduct(state_.flows - state_.y);
    settled_ = route_step_.solve(routes_.team(), detours_, state_.penalties, prices_, schedule_.sweeps(),
                                 state_.flows);
    const double work = route_step_.take_work() + work_of_link * static_cast<double>(blocks());
    schedule_.count_iteration(work / std::max(1.0, routes_.searched_arcs()));
  }

  void solve_y() { link_step_.solve(routes_.graph().limits, state_); }

  void update_multipliers(double gamma) {
    state_.prices += gamma * state_.penalties.cwiseProduct(state_.flows - state_.y);
  }

  template <PenaltyRule<double> Rule>
  bool adapt_penalties(PenaltyControl<double, Rule>& control) {
    link_step_.find_slopes(state_);
    curvatures_.watch_limits(routes_.graph(), state_, settled_ || schedule_.balanced());
    for (Index a = 0; a < blocks(); ++a) {
      const double coupling = std::abs(state_.flows(a) - state_.y(a));
      state_.penalties(a) = control.next(a, state_.penalties(a), 0, coupling, curvatures_(state_, a));
    }
    return true;
  }

  void begin(const Goal& goal) {
    routes_.begin(goal.options().threads);
    measured_ = false;
    kept_.gap.reset();
    certificate_.resize(0);
    if (!started_) started_ = start();
  }

  Check check(const Goal& goal, bool last) {
    if (!started_) return {.measured = false, .verdict = Status::not_finite};
    if (measured_ && !last && !round_due()) return {.measured = false};
    measured_ = true;
    return round(goal);
  }

  void keep() {
    routes_.keep();
    kept_.flows = state_.flows;
    kept_.costs = costs_;
    kept_.tolls = state_.tolls;
    kept_.fixed_total = fixed_total_;
    kept_.gap = gap_;
  }

  Result result(const Summary& summary) {
    if (!kept_.gap) {
      gap_ = infinity<double>;
      keep();
    }
    if (summary.status == Status::not_finite) forget_prices();
    std::optional<double> objective = link_step_.objective(kept_.flows);
    if (objective) *objective += kept_.fixed_total;
    return {summary,
            routes_.graph().links,
            kept_.flows,
            kept_.costs,
            kept_.tolls,
            used_routes(routes_, kept_.costs + kept_.tolls),
            kept_.gap.value_or(infinity<double>),
            objective,
            routes_.rounds(),
            certificate_,
            class_flows(routes_, kept_.flows),
            skims(routes_),
            routes_.unassigned()};
  }

  /// The links, routes and tolls of the current iterate: what `warm_start` reads.
  Result current() {
    Result now;
    now.links = routes_.graph().links;
    now.tolls = certificate_.size() == 0 ? state_.tolls : Values::Zero(blocks());
    detours_.store(routes_);
    routes_.keep();
    now.routes = used_routes(routes_, costs_);
    return now;
  }

  void warm_start(const Result& previous) {
    require_size("tolls", previous.tolls.size(), std::ssize(previous.links));
    require_finite("tolls", previous.tolls);
    const std::vector<Id> matches = match_links(previous.links, routes_.graph().links);
    routes_.origins() = adopt_routes(routes_, matches, previous.routes);
    detours_ = {};
    forget_prices();
    // The tolls of an infeasible problem grow without bound, and say nothing about another.
    if (previous.status == Status::infeasible) return;
    for (Id old = 0; old < matches.size(); ++old) {
      if (matches[old] == no_id || routes_.graph().limits(matches[old]) == unlimited) continue;
      state_.tolls(matches[old]) = std::max(0.0, previous.tolls(old));
    }
  }

 private:
  /// Steps 2 to 4 cost about this many arcs of a round, for each link.
  static constexpr double work_of_link = 10;
  /// A route without flow is kept for so many rounds. Tolls swing more than costs do, so with limits it is
  /// more likely to be needed again.
  static constexpr Id idle_rounds_kept = 1, idle_rounds_kept_with_limits = 5;

  /// Iterations cannot remove the blocked part of the gap, so above this share the detours are found again.
  /// That restarts step 1 and can upset the tolls, so with limits it waits longer.
  static constexpr double most_blocked_share = 0.25, most_blocked_share_with_limits = 0.5;

  struct Kept {
    Values flows, costs, tolls;
    double fixed_total = 0;
    std::optional<double> gap;
  };

  void forget_prices() {
    state_.tolls.setZero();
    started_ = false;
  }

  /// Gives each pair without a route its shortest, and starts y, λ and H from the flows.
  bool start() {
    detours_.store(routes_);
    detours_ = {};
    fixed_total_ = routes_.load(state_.flows);
    if (!routes_.serves_every_pair()) {
      const auto reprice = [this] { return price_flows(); };
      if (state_.flows.isZero(0)) {
        if (!routes_.assign_incrementally(state_.flows, prices_, reprice)) return false;
      } else {
        if (!reprice()) return false;
        routes_.generate(prices_, 0);
      }
      fixed_total_ = routes_.load(state_.flows);
    }
    state_.y = state_.flows.cwiseMin(routes_.graph().limits);
    link_step_.start(state_, costs_);
    state_.prices = costs_ + state_.tolls;
    state_.penalties.setZero();
    curvatures_.start(state_, costs_);
    curvatures_.watch_limits(routes_.graph(), state_, false);
    for (Index a = 0; a < blocks(); ++a) state_.penalties(a) = curvatures_(state_, a);
    schedule_ = {};
    last_excess_ = unlimited;
    return all_finite(state_.prices);
  }

  /// Sets the costs at Δx, and the prices with tolls. False unless every sum of them is finite.
  bool price_flows() {
    link_step_.evaluate(state_.flows, costs_);
    prices_ = costs_ + state_.tolls;
    total_ = costs_.dot(state_.flows) + fixed_total_;
    if (total_ <= 0) total_ = prices_.dot(state_.flows) + fixed_total_;
    if (!is_finite(prices_.sum() + total_ + state_.prices.sum())) return false;
    for (Index a = 0; a < blocks(); ++a) {
      if (costs_(a) >= 0) continue;
      reject("the cost of link ", a, " is ", costs_(a), " at a flow of ", state_.flows(a),
             ", but must be at least 0");
    }
    return true;
  }

  double share_of_total(double cost) const { return cost > 0 ? cost / total_ : 0; }

  double relative_residual(double excess_cost, const LimitErrors& errors) const {
    return std::max(share_of_total(std::max(excess_cost, errors.idle_tolls)),
                    strictness_of_limits * errors.excess);
  }

  bool round_due() {
    if (!schedule_.measurement_due()) return false;
    if (!price_flows()) return true;
    const Detours::RestrictedGap known = detours_.restricted_gap(routes_.team(), prices_);
    restricted_ = relative_residual(known.excess, limit_errors(routes_, state_.flows, state_.tolls));
    if (schedule_.round_due(restricted_, share_of_total(known.excess))) return true;
    const double share =
        routes_.graph().limited.empty() ? most_blocked_share : most_blocked_share_with_limits;
    if (known.blocked > share * known.excess) {
      detours_.store(routes_);
      find_detours();
    }
    return false;
  }

  void find_detours() {
    detours_.build(routes_);
    route_step_.prepare(routes_.team(), detours_, blocks());
  }

  Check round(const Goal& goal) {
    // Flow moves only along detours.
    if (!detours_.all().empty()) {
      detours_.store(routes_);
      fixed_total_ = routes_.load(state_.flows);
    }
    if (!price_flows()) return {.measured = false, .verdict = Status::not_finite};
    const Id patience = routes_.graph().limited.empty() ? idle_rounds_kept : idle_rounds_kept_with_limits;
    const double excess_cost = routes_.generate(prices_, patience);
    find_detours();
    gap_ = excess_cost > 0 ? excess_cost / (prices_.dot(state_.flows) + fixed_total_) : 0;

    const LimitErrors errors = limit_errors(routes_, state_.flows, state_.tolls);
    const double relative = relative_residual(excess_cost, errors);
    const double trip_cost = total_ > 0 ? total_ / routes_.total_demand() : 1;
    Check check{.residual = relative * trip_cost, .relative_residual = relative};

    const Options& options = goal.options();
    const double wanted =
        std::min(options.relative_tolerance.value_or(unlimited),
                 options.absolute_tolerance ? *options.absolute_tolerance / trip_cost : unlimited);
    schedule_.after_round(relative, restricted_, wanted);
    curvatures_.rescale(state_.flows, costs_, share_of_total(excess_cost),
                        std::max(errors.excess, share_of_total(errors.idle_tolls)));
    if (schedule_.stalled()) check.verdict = Status::stalled;
    if (errors.excess > last_excess_ / 2 && !goal.met_by(check) && find_certificate()) {
      check.verdict = Status::infeasible;
    }
    last_excess_ = errors.excess;
    return check;
  }

  /// Infeasible limits make the tolls grow along a certificate. This tries their latest rise, then the tolls.
  bool find_certificate() {
    const Values& limits = routes_.graph().limits;
    prices_ = state_.penalties.cwiseProduct((state_.flows - limits).cwiseMax(0.0));
    if (!proves_infeasible(routes_, state_.flows, prices_)) {
      prices_ = state_.tolls;
      if (!proves_infeasible(routes_, state_.flows, prices_)) return false;
    }
    certificate_ = prices_;
    return true;
  }

  RouteSet routes_;
  decltype(link_step(std::declval<Costs>())) link_step_;
  LinkState state_;
  Detours detours_;
  RouteStep route_step_;
  Curvatures curvatures_;
  RoundSchedule schedule_;
  Kept kept_;
  Values costs_, prices_, certificate_;
  double fixed_total_ = 0, total_ = 0, gap_ = 0, restricted_ = 0, last_excess_ = 0;
  bool started_ = false, measured_ = false, settled_ = false;
};

}  // namespace splitvi::detail::traffic

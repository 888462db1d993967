#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/coupled_step.hpp"
#include "splitvi/models/traffic/curvatures.hpp"
#include "splitvi/models/traffic/limits.hpp"
#include "splitvi/models/traffic/route_step.hpp"
#include "splitvi/models/traffic/schedule.hpp"
#include "splitvi/models/traffic/separable_step.hpp"
#include "splitvi/models/traffic/transfer.hpp"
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

/// Traffic equilibrium as a `Splitting`: route flows x on one simplex a pair with f = 0, link flows y within
/// their limits with g the costs, and Δx − y = 0. Each link is a block. A measured check is a round of
/// shortest paths, which also brings in the routes that the next iterations need.
template <splitvi::traffic::LinkCosts Costs>
class Assignment {
 public:
  using Scalar = double;
  using Result = splitvi::traffic::Result;
  static constexpr double default_tolerance = 1e-10;

  Assignment(const Network& network, const Demand& demand, Costs costs, Index search_memory)
      : routes_(network, demand, search_memory), link_step_(link_step(std::move(costs))), state_(blocks()) {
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
    settled_ = route_step_.solve(detours_, state_.penalties, schedule_.passes(), prices_, state_.flows);
    schedule_.count_iteration();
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
    kept_.gap = gap_;
  }

  Result result(const Summary& summary) {
    if (!kept_.gap) {
      gap_ = infinity<double>;
      keep();
    }
    if (summary.status == Status::not_finite) forget_prices();
    return {summary,
            routes_.graph().links,
            kept_.flows,
            kept_.costs,
            kept_.tolls,
            used_routes(routes_, kept_.costs + kept_.tolls),
            kept_.gap.value_or(infinity<double>),
            link_step_.objective(kept_.flows),
            routes_.rounds(),
            certificate_};
  }

  /// The links, routes and tolls of the current iterate: what `warm_start` reads.
  Result current() {
    Result now;
    now.links = routes_.graph().links;
    now.tolls = certificate_.size() == 0 ? state_.tolls : Values::Zero(blocks());
    detours_.store(routes_.origins());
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
      if (matches[old] == no_id || !std::isfinite(routes_.graph().limits(matches[old]))) continue;
      state_.tolls(matches[old]) = std::max(0.0, previous.tolls(old));
    }
  }

 private:
  struct Kept {
    Values flows, costs, tolls;
    std::optional<double> gap;
  };

  void forget_prices() {
    state_.tolls.setZero();
    started_ = false;
  }

  /// Gives each pair without a route its shortest, and starts y, λ and H from the flows.
  bool start() {
    detours_.store(routes_.origins());
    detours_ = {};
    routes_.load(state_.flows);
    if (!routes_.serves_every_pair()) {
      if (!price_flows()) return false;
      routes_.renew(prices_, 0);
      routes_.load(state_.flows);
    }
    state_.y = state_.flows.cwiseMin(routes_.graph().limits);
    link_step_.start(state_, costs_);
    state_.prices = costs_ + state_.tolls;
    state_.penalties.setZero();
    curvatures_.start(state_, costs_);
    curvatures_.watch_limits(routes_.graph(), state_, false);
    for (Index a = 0; a < blocks(); ++a) state_.penalties(a) = curvatures_(state_, a);
    schedule_ = {};
    last_excess_ = infinity<double>;
    return state_.prices.allFinite();
  }

  /// Sets the costs at Δx, and the prices with tolls. False unless every sum of them is finite.
  bool price_flows() {
    link_step_.evaluate(state_.flows, costs_);
    prices_ = costs_ + state_.tolls;
    total_ = costs_.dot(state_.flows);
    if (total_ == 0) total_ = prices_.dot(state_.flows);
    if (!std::isfinite(prices_.sum() + total_ + state_.prices.sum())) return false;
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
    if (!schedule_.survey_due()) return false;
    if (!price_flows()) return true;
    const Detours::Survey survey = detours_.survey(prices_);
    surveyed_ = relative_residual(survey.excess, limit_errors(routes_, state_.flows, state_.tolls));
    if (schedule_.round_due(surveyed_, share_of_total(survey.excess))) return true;
    if (survey.blocked > survey.excess / 2) {
      detours_.store(routes_.origins());
      find_detours();
    }
    return false;
  }

  void find_detours() {
    detours_.build(routes_.origins(), count(routes_.graph().links));
    route_step_.prepare(detours_, blocks());
  }

  Check round(const Goal& goal) {
    // Flow moves only along detours.
    if (!detours_.all().empty()) {
      detours_.store(routes_.origins());
      routes_.load(state_.flows);
    }
    if (!price_flows()) return {.measured = false, .verdict = Status::not_finite};
    // Tolls swing more than costs do, so with limits an idle route is more likely to be needed again.
    const double excess_cost = routes_.renew(prices_, routes_.graph().limited.empty() ? 1 : 5);
    find_detours();
    gap_ = excess_cost > 0 ? excess_cost / prices_.dot(state_.flows) : 0;

    const LimitErrors errors = limit_errors(routes_, state_.flows, state_.tolls);
    const double relative = relative_residual(excess_cost, errors);
    const double trip_cost = total_ > 0 ? total_ / routes_.total_demand() : 1;
    Check check{.residual = relative * trip_cost, .relative_residual = relative};

    const Options& options = goal.options();
    const double wanted = std::min(options.relative_tolerance.value_or(infinity<double>),
                                   options.absolute_tolerance.value_or(infinity<double>) / trip_cost);
    schedule_.after_round(relative, surveyed_, wanted);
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
  Schedule schedule_;
  Kept kept_;
  Values costs_, prices_, certificate_;
  double total_ = 0, gap_ = 0, surveyed_ = 0, last_excess_ = 0;
  bool started_ = false, measured_ = false, settled_ = false;
};

}  // namespace splitvi::detail::traffic

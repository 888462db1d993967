// Uses every public name of the model, so that a change to one fails here.
#include "models/traffic/town.hpp"
#include "support/catch.hpp"

namespace {

/// Link a costs (a + 1) + flow.
struct LinearCosts {
  static traffic::Tangent tangent(splitvi::Index link, double flow) {
    return {.cost = static_cast<double>(link + 1) + flow, .slope = 1};
  }
};

struct ReturnedCosts {
  Eigen::VectorXd operator()(const Eigen::VectorXd& flows) const { return flows + Eigen::Vector2d(1, 2); }
};

static_assert(traffic::SeparableCosts<traffic::Bpr> && traffic::SeparableCosts<LinearCosts>);
static_assert(traffic::LinkCosts<traffic::JunctionCosts> && traffic::LinkCosts<ReturnedCosts>);
static_assert(traffic::LinkCosts<Coupled> && !traffic::LinkCosts<double>);
static_assert(traffic::Solver<traffic::Bpr>::default_tolerance == 1e-10);
static_assert(splitvi::Splitting<traffic::Solver<traffic::Bpr>::State>);

}  // namespace

TEST_CASE("traffic: the public interface") {
  const traffic::Node home = 1, work = 2;
  const traffic::Network network{.links = {traffic::Link{.from = home, .to = work, .limit = 3}, {home, work}},
                                 .zones = {home}};
  const traffic::Demand demand{traffic::Trips{.origin = home, .destination = work, .flow = 10}};
  const traffic::Bpr bpr(
      {traffic::BprLink{.free_flow_time = 1, .capacity = 1, .b = 1, .power = 1, .fixed_cost = 0},
       {2, 2, 1, 1}});
  CHECK(bpr.size() == 2);
  CHECK(bpr[1].congestible());
  CHECK(bpr.tangent(1, 4).cost == 6);
  CHECK(bpr.integral(1, 4) == 16);
  CHECK(traffic::JunctionCosts(network, bpr, {false, true}, 7, 400).size() == 2);

  splitvi::Index rounds = 0;
  double watched = 0;
  const Watcher observer = [&](const splitvi::Iteration<traffic::Solver<traffic::Bpr>::State>& now) {
    rounds = now.state.rounds();
    watched = now.state.flows()(0) + now.state.tolls()(0);
    CHECK(now.state.y()(0) <= 3);
    CHECK((now.state.lambda()(1) < 0 && now.state.penalties()(1) > 0));
  };
  const traffic::Result result =
      traffic::solve(network, demand, bpr, {.relative_tolerance = 1e-11}, observer);
  const splitvi::Summary& summary = result;
  CHECK(summary.status == Status::solved);
  CHECK(result.gap <= 1e-11);
  CHECK(result.rounds == rounds);
  CHECK(watched == Approx(3 + 5));
  CHECK(result.links[0].limit == 3);
  CHECK(result.flows.isApprox(Eigen::Vector2d(3, 7), 1e-8));
  CHECK(result.costs.isApprox(Eigen::Vector2d(4, 9), 1e-8));
  CHECK(result.tolls.isApprox(Eigen::Vector2d(5, 0), 1e-8));
  CHECK(result.objective.value() == Approx(7.5 + 38.5));
  CHECK(result.certificate.size() == 0);
  const traffic::Route& route = result.routes.at(0);
  CHECK((route.origin == home && route.destination == work));
  CHECK(route.flow == result.flows(route.links.at(0)));
  CHECK(route.cost == Approx(9));

  CHECK(traffic::solve(network, demand, LinearCosts{}).tolls(0) == Approx(5));
  CHECK(traffic::solve(network, demand, ReturnedCosts{}).tolls(0) == Approx(5));

  traffic::Solver<traffic::Bpr> solver(network, demand, bpr,
                                       traffic::Settings{.refreshes = 5, .search_memory = 0});
  solver.warm_start(result);
  solver.update_demand({{home, work, 12}});
  CHECK(solver.solve().tolls(0) == Approx(7));
  solver.update_costs(traffic::Bpr({bpr[1], bpr[0]}));
  CHECK(solver.solve({.absolute_tolerance = 1e-9}, splitvi::Silent{}).tolls(0) == Approx(5));
  solver.update_network({.links = {{work, home}}}, traffic::Bpr({bpr[0]}));
  try {
    solver.solve();
    FAIL("no route leads to work");
  } catch (const traffic::NoRoute& error) {
    CHECK((error.origin() == home && error.destination() == work));
  }
}

TEST_CASE("traffic: the public interface of classes, skims and closed links") {
  const traffic::Network network{.links = {{1, 2}, {1, 2}}, .closed_links = {0}};
  const traffic::Bpr bpr({{1, 1, 1, 1}, {2, 2, 1, 1}});
  const traffic::VehicleClasses classes{
      traffic::VehicleClass{.demand = {{1, 2, 4}}},
      {.demand = {{1, 2, 3}, {2, 1, 5}}, .car_equivalent = 2, .fixed_costs = {0, 1}}};
  try {
    traffic::solve(network, classes, bpr);
    FAIL("no route leads back");
  } catch (const traffic::NoRoute& error) {
    CHECK((error.vehicle_class() == 1 && error.pairs() == 1 && error.trips() == 5));
  }

  traffic::Solver solver(network, classes, bpr, {.skip_unreachable = true});
  solver.update_classes(classes);
  solver.update_network(network, classes, bpr);
  const traffic::Result result = solver.solve();
  CHECK(result.class_flows.at(1) == Eigen::Vector2d(0, 3));
  CHECK(result.routes.at(1).vehicle_class == 1);
  const traffic::Skim& skim = result.skims.at(1);
  CHECK((skim.origin == 1 && skim.destination == 2 && skim.vehicle_class == 1 && skim.flow == 3));
  CHECK(skim.cost == 2 + 10 + 1);
  const traffic::UnassignedTrips& left = result.unassigned.at(0);
  CHECK((left.origin == 2 && left.destination == 1 && left.vehicle_class == 1 && left.flow == 5));
}

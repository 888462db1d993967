#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: demand without a route is an error that names the pair") {
  Town town = braess();
  SECTION("against the one-way links") {
    town.demand.push_back({2, 3, 1});
    CHECK_THROWS_WITH(town.solve(), "the demand from 2 to 3 has no route");
  }
  SECTION("behind zones") {
    town.network.zones = {3, 4};
    CHECK_THROWS_WITH(town.solve({.threads = 2}), "the demand from 1 to 2 has no route");
  }
  SECTION("at a node that does not exist") {
    town.demand.push_back({1, 99, 1});
    CHECK_THROWS_WITH(town.solve(), "the demand from 1 to 99 has no route: no link touches node 99");
  }
  CHECK_THROWS_AS(town.solve(), std::invalid_argument);
}

TEST_CASE("traffic: a number out of range is an error with its name and value") {
  Town town = two_roads();
  const double bad = GENERATE(-2.0, NAN);
  const auto refused = [&](double& target, const std::string& name) {
    const double good = std::exchange(target, bad);
    CHECK_THROWS_WITH(town.solve(), mentions(name + (bad < 0 ? " is -2" : " is nan")));
    target = good;
  };
  refused(town.demand[0].flow, "the demand from 1 to 2");
  refused(town.network.links[1].limit, "limit of link 1");
  refused(town.roads[0].free_flow_time, "free_flow_time of link 0");
  refused(town.roads[0].capacity, "capacity of link 0");
  refused(town.roads[0].b, "b of link 0");
  refused(town.roads[0].power, "power of link 0");
  refused(town.roads[0].fixed_cost, "fixed_cost of link 0");
}

TEST_CASE("traffic: costs and settings that do not fit are errors") {
  const Town town = two_roads();
  const auto solver = [&](traffic::Bpr costs, const traffic::Settings& settings) {
    return traffic::Solver(town.network, town.demand, std::move(costs), settings);
  };
  CHECK_THROWS_WITH(solver(braess().costs(), {}), mentions("costs has size 5, but must have size 2"));
  CHECK_THROWS_WITH(solver(town.costs(), {.refreshes = -1}), mentions("refreshes is -1"));
  CHECK_THROWS_WITH(solver(town.costs(), {.search_memory = -1}), mentions("search_memory is -1"));
  CHECK_THROWS_WITH(traffic::JunctionCosts(town.network, town.costs(), {true}, 7, 400),
                    mentions("gives_way"));
  CHECK_THROWS_WITH(traffic::JunctionCosts(town.network, town.costs(), {true, false}, 0, 400),
                    mentions("period is 0"));

  const auto solve_with = [&](const Eigen::VectorXd& values) {
    return traffic::solve(town.network, town.demand, Coupled([&](const auto&, auto& out) { out = values; }));
  };
  CHECK_THROWS_WITH(solve_with(Eigen::Vector3d(1, 1, 1)), mentions("has size 3"));
  CHECK_THROWS_WITH(solve_with(Eigen::Vector2d(1, -1)), mentions("the cost of link 1 is -1"));
}

TEST_CASE("traffic: an update that throws changes nothing") {
  const Town town = two_roads();
  traffic::Solver solver(town.network, town.demand, town.costs());
  traffic::Result result = solver.solve();
  CHECK_THROWS(solver.update_demand({{1, 2, -1}}));
  CHECK_THROWS(solver.update_costs(braess().costs()));
  CHECK_THROWS(solver.update_network(braess().network, town.costs()));
  result.routes[0].links = {7};
  CHECK_THROWS_WITH(solver.warm_start(result), mentions("a link of a route is 7"));
  result = solver.solve();
  CHECK(town.fault(result) == "");
  CHECK(result.iterations == 0);
}

#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: a warm start from the answer needs one round and no iteration") {
  RandomCity city(1, 150);
  city.limit(city.other_flows(), 1.2, 0.3);
  const traffic::Result answer = city.solve({.relative_tolerance = 1e-11});
  REQUIRE(answer.tolls.maxCoeff() > 0);
  traffic::Solver solver(city.network, city.demand, city.costs());
  solver.warm_start(answer);
  const traffic::Result result = solver.solve();
  CHECK(city.fault(result) == "");
  CHECK(result.iterations == 0);
  CHECK(result.rounds == 1);
}

TEST_CASE("traffic: after a small change of demand, a warm start saves rounds") {
  splitvi::Index cold = 0, warm = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    RandomCity city(seed);
    traffic::Solver solver(city.network, city.demand, city.costs());
    solver.solve({.threads = 1});
    for (traffic::Trips& trips : city.demand) trips.flow *= city.random.uniform(0.99, 1.01);
    solver.update_demand(city.demand);
    const traffic::Result result = solver.solve({.threads = 1});
    CHECK(city.fault(result) == "");
    warm += result.rounds;
    cold += city.solve().rounds;
  }
  CHECK(warm < cold * 3 / 4);
}

TEST_CASE("traffic: a warm start survives links, zones and pairs that come and go") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    RandomCity city(seed);
    const traffic::Result before = city.solve();
    traffic::Solver solver(city.network, city.demand, city.costs());
    solver.solve({.threads = 1});

    // The last link is one of a zone's two ways in.
    const traffic::Link removed = city.network.links.back();
    city.network.links.pop_back();
    city.roads.pop_back();
    city.add_link(removed.to, removed.from);
    std::reverse(city.network.links.begin(), city.network.links.end());
    std::reverse(city.roads.begin(), city.roads.end());
    city.network.zones.pop_back();
    city.demand.front().flow = 0;
    city.demand.push_back({removed.to, removed.from, city.flow_unit});

    solver.update_network(city.network, city.costs());
    solver.update_demand(city.demand);
    CHECK(city.fault(solver.solve({.threads = 1})) == "");
    traffic::Solver fresh(city.network, city.demand, city.costs());
    fresh.warm_start(before);
    CHECK(city.fault(fresh.solve({.threads = 1})) == "");
  }
}

TEST_CASE("traffic: a warm start drops the routes that cross a new zone") {
  Town town = braess();
  traffic::Solver solver(town.network, town.demand, town.costs());
  solver.solve();
  town.network.zones = {3};
  solver.update_network(town.network, town.costs());
  const traffic::Result result = solver.solve();
  REQUIRE(result.routes.size() == 1);
  CHECK(result.routes[0].links == std::vector<splitvi::Index>{1, 3});
}

TEST_CASE("traffic: an infeasible problem is solved once its demand fits") {
  Town town = two_roads();
  town.network.links[0].limit = town.network.links[1].limit = 4;
  traffic::Solver solver(town.network, town.demand, town.costs());
  REQUIRE(solver.solve().status == Status::infeasible);
  town.demand[0].flow = 7.5;
  solver.update_demand(town.demand);
  const traffic::Result result = solver.solve();
  CHECK(town.fault(result) == "");
  CHECK(result.tolls(0) == Approx(0.5).epsilon(1e-7));
}

TEST_CASE("traffic: a second call goes on from the first") {
  const RandomCity city(2, 150);
  traffic::Solver solver(city.network, city.demand, city.costs());
  const traffic::Result rough = solver.solve({.relative_tolerance = 1e-4});
  const traffic::Result fine = solver.solve();
  CHECK(rough.gap > 1e-10);
  CHECK(city.fault(fine) == "");
  CHECK(fine.iterations < city.solve().iterations);
}

#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: the toll of a full link closes the difference in cost") {
  Town town = two_roads();
  SECTION("a limit that binds: 1 + 3 + toll = 2 + 7") {
    town.network.links[0].limit = 3;
    const traffic::Result result = town.solve();
    REQUIRE(town.fault(result) == "");
    CHECK(result.flows(0) == Approx(3).epsilon(1e-9));
    CHECK(result.tolls(0) == Approx(5).epsilon(1e-8));
    CHECK(result.tolls(1) == 0);
  }
  SECTION("a limit that does not") {
    town.network.links[0].limit = 6;
    const traffic::Result result = town.solve();
    CHECK(result.flows(0) == Approx(5.5).epsilon(1e-8));
    CHECK(result.tolls.isZero(0));
  }
  SECTION("limits that leave no room at all") {
    town.network.links[0].limit = 3;
    town.network.links[1].limit = 7;
    const traffic::Result result = town.solve();
    REQUIRE(town.fault(result) == "");
    CHECK(result.tolls(0) - result.tolls(1) == Approx(5).epsilon(1e-8));
  }
  SECTION("constant costs, which make it a linear program") {
    town.roads = {{1, 1, 0}, {4, 1, 0}};
    town.network.links[0].limit = 3;
    const traffic::Result result = town.solve();
    REQUIRE(town.fault(result) == "");
    CHECK(result.tolls(0) == Approx(3).epsilon(1e-8));
  }
}

TEST_CASE("traffic: a limit of zero closes Braess's shortcut") {
  Town town = braess();
  town.network.links.back().limit = 0;
  const traffic::Result result = town.solve();
  REQUIRE(town.fault(result) == "");
  CHECK(result.flows.dot(result.costs) == Approx(6 * 83).epsilon(1e-9));
  CHECK(result.tolls(4) >= 83 - 70 - 1e-7);
}

TEST_CASE("traffic: limits that cannot carry the demand are infeasible, with a certificate") {
  Town town = two_roads();
  town.network.links[0].limit = 3;
  town.network.links[1].limit = GENERATE(0.0, 5.0, 7 - 1e-6);
  CHECK(audit::certified(town.network, town.demand, town.solve()));
}

TEST_CASE("traffic: random cities are solved within limits that some flows meet") {
  const double room = GENERATE(1.01, 1.3);
  int tolled = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(room, seed);
    RandomCity city(seed, 20);
    city.limit(city.other_flows(), room, 0.5);
    const traffic::Result result = city.solve();
    CHECK(city.fault(result) == "");
    tolled += result.tolls.maxCoeff() > 0;
  }
  CHECK(tolled >= 30);
}

TEST_CASE("traffic: under tighter limits, random cities are either solved or proven infeasible") {
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    RandomCity city(seed, 20);
    city.limit(city.other_flows(), 0.8, 0.3);
    const traffic::Result result = city.solve();
    if (audit::certified(city.network, city.demand, result)) {
      ++infeasible;
    } else {
      CHECK(city.fault(result) == "");
    }
  }
  CHECK(infeasible >= 10);
  CHECK(infeasible <= 55);
}

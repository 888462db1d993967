#include "models/traffic/audit.hpp"
#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: in Braess's network the shortcut raises every cost from 83 to 92") {
  Town town = braess();
  const traffic::Result open = town.solve();
  REQUIRE(town.fault(open).empty());
  REQUIRE(open.routes.size() == 3);
  for (const traffic::Route& route : open.routes) {
    CHECK(route.flow == Approx(2).epsilon(1e-7));
    CHECK(route.cost == Approx(92).epsilon(1e-8));
  }
  // 2·(5·4²) + 2·(50·2 + 2²/2) + (10·2 + 2²/2)
  CHECK(open.objective.value() == Approx(386).epsilon(1e-9));

  town.network.links.pop_back();
  town.roads.pop_back();
  const traffic::Result closed = town.solve();
  REQUIRE(closed.routes.size() == 2);
  for (const traffic::Route& route : closed.routes) CHECK(route.cost == Approx(83).epsilon(1e-8));
}

TEST_CASE("traffic: parallel links share the flow at equal cost") {
  SECTION("linear costs: 1 + v = 2 + (10 − v)") {
    CHECK(two_roads().solve().flows(0) == Approx(5.5).epsilon(1e-8));
  }
  Town town = two_roads();
  SECTION("a fractional power, infinitely steep at the start: 2 + 2√v = 1 + (10 − v)") {
    town.roads[1] = {2, 1, 1, 0.5};
    CHECK(town.solve().flows(1) == Approx(std::pow(std::sqrt(10.0) - 1, 2)).epsilon(1e-8));
  }
  SECTION("a power of zero is a constant: 1 + v = 2·(1 + 1)") {
    town.roads[1] = {2, 1, 1, 0};
    const traffic::Result result = town.solve();
    CHECK(result.flows(0) == Approx(3).epsilon(1e-8));
    CHECK(result.objective.value() == Approx(3 + 4.5 + 4 * 7).epsilon(1e-10));
  }
  SECTION("a link that costs nothing takes all") {
    town.roads[1] = {0, 1, 1, 4};
    const traffic::Result result = town.solve();
    CHECK(result.status == Status::solved);
    CHECK(result.flows(1) == 10);
    CHECK(result.gap == 0);
  }
  SECTION("a fixed cost counts: 1 + v + 3 = 2 + (10 − v)") {
    town.roads[0].fixed_cost = 3;
    CHECK(town.solve().flows(0) == Approx(4).epsilon(1e-8));
  }
}

TEST_CASE("traffic: a route may start or end at a zone, but not cross it") {
  constexpr traffic::Node far = 9'000'000'000;
  Town town{{{{-4, 70}, {70, far}, {-4, far}}},
            {{-4, far, 1}, {-4, 70, 2}, {70, far, 4}},
            {{1, 1, 0}, {1, 1, 0}, {9, 1, 0}}};
  CHECK(town.solve().flows == Eigen::Vector3d(3, 5, 0));
  town.network.zones = {70};
  CHECK(town.solve().flows == Eigen::Vector3d(2, 4, 1));
}

TEST_CASE("traffic: trips within a zone are reported, and use no link") {
  Town town = two_roads();
  town.demand = {{2, 2, 7}, {1, 2, 4}, {1, 1, 3}, {1, 2, 6}, {2, 1, 0}};
  const traffic::Result result = town.solve();
  REQUIRE(town.fault(result).empty());
  CHECK(result.flows(0) == Approx(5.5).epsilon(1e-8));
  REQUIRE(result.routes.size() == 4);
  CHECK(result.routes.front().links.empty());
  CHECK(result.routes.front().flow == 3);
  CHECK(result.routes.back().flow == 7);
}

TEST_CASE("traffic: with no demand or no links, nothing flows") {
  Town town = two_roads();
  town.demand.clear();
  CHECK(town.fault(town.solve()).empty());
  CHECK(Town{}.solve().status == Status::solved);
}

TEST_CASE("traffic: random cities reach an equilibrium that an independent method confirms") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const RandomCity city(seed);
    CHECK(city.fault(city.solve()) == "");
  }
}

TEST_CASE("traffic: units do not change the answer") {
  RandomCity city(5);
  const traffic::Result plain = city.solve();
  for (traffic::Trips& trips : city.demand) trips.flow *= 0x1p40;
  for (traffic::BprLink& road : city.roads) {
    road.capacity *= 0x1p40;
    road.free_flow_time *= 0x1p-30;
  }
  const traffic::Result scaled = city.solve();
  CHECK(city.fault(scaled) == "");
  CHECK(scaled.iterations <= 2 * plain.iterations);
  CHECK(scaled.objective.value() == Approx(0x1p10 * plain.objective.value()).epsilon(1e-9));
}

TEST_CASE("traffic: any number of threads gives the same bits") {
  RandomCity city(2, 150);
  city.limit(city.other_flows(), 1.5, 0.1);
  const traffic::Result one = city.solve({.threads = 1});
  REQUIRE(city.fault(one) == "");
  for (const int threads : {2, 3}) {
    const traffic::Result several = city.solve({.threads = threads});
    CHECK(several.flows == one.flows);
    CHECK(several.tolls == one.tolls);
    CHECK(several.gap == one.gap);
  }
}

TEST_CASE("traffic: a run that is cut short returns flows that carry the demand, with their true gap") {
  const RandomCity city(2, 150);
  const auto check = [&](const traffic::Result& result, Status status) {
    CHECK(result.status == status);
    CHECK(audit::route_fault(city.network, city.demand, result) == "");
    const long double shortest = audit::shortest_total(city.network, city.demand, result.costs);
    CHECK(result.gap ==
          Approx(static_cast<double>(1 - shortest / result.flows.dot(result.costs))).margin(1e-14));
  };
  check(city.solve({.max_iterations = 0}), Status::iteration_limit);
  check(city.solve({.max_iterations = 2}), Status::iteration_limit);
  check(city.solve({.time_limit = std::chrono::seconds(0)}), Status::time_limit);
  const auto stop = [](const splitvi::Progress& now) {
    return now.iterations == 1 ? splitvi::Signal::stop : splitvi::Signal::proceed;
  };
  check(traffic::solve(city.network, city.demand, city.costs(), {}, stop), Status::stopped);
}

TEST_CASE("traffic: a tolerance of zero ends when rounding does") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const traffic::Result result = RandomCity(seed).solve({.relative_tolerance = 0});
    CHECK((result.status == Status::stalled || result.status == Status::solved));
    CHECK(result.gap < 1e-13);
  }
}

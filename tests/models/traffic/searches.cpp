// Shortest routes, closed links and pairs that no route joins.
#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: with and without a hierarchy, each skim is the cost of the shortest route") {
  const splitvi::Index memory = GENERATE(0, 1 << 20);
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(memory, seed);
    RandomCity city(seed);
    // Cycles that cost nothing, and zones that touch.
    for (traffic::BprLink& road : city.roads) road.free_flow_time *= city.random.below(2) == 0 ? 0 : 1;
    city.add_link(city.network.zones[0], city.network.zones[1]);
    const traffic::Result result =
        traffic::Solver(city.network, city.demand, city.costs(), {.search_memory = memory})
            .solve({.threads = 1});
    CHECK(city.fault(result) == "");
    for (std::size_t k = 0; k < result.skims.size(); k += 7) {
      const traffic::Skim& skim = result.skims[k];
      const long double cost =
          audit::shortest_total(city.network, {{skim.origin, skim.destination, 1}}, result.costs);
      CHECK(skim.cost == Approx(static_cast<double>(cost)).epsilon(1e-14));
    }
  }
}

TEST_CASE("traffic: no route uses a closed link, even one from a warm start") {
  Town town = braess();
  traffic::Solver solver(town.network, town.demand, town.costs());
  REQUIRE(solver.solve().flows(4) == Approx(2));
  town.network.closed_links = {4};
  solver.update_network(town.network, town.costs());
  for (const traffic::Result& result : {solver.solve(), town.solve()}) {
    CHECK(result.flows(4) == 0);
    CHECK(result.skims.at(0).cost == Approx(83));
  }
  town.network.closed_links = {0, 1};
  CHECK_THROWS_AS(town.solve(), traffic::NoRoute);
  town.network.closed_links = {5};
  CHECK_THROWS_WITH(town.solve(), mentions("a closed link is 5"));
}

TEST_CASE("traffic: the pairs without a route are counted, or left out on request") {
  Town town = braess();
  town.demand.insert(town.demand.end(), {{4, 3, 1}, {2, 1, 2}, {4, 3, 4}, {4, 2, 0}});
  CHECK_THROWS_WITH(town.solve(),
                    "the demand from 2 to 1 has no route. In all, 2 pairs with 7 trips have none");
  town.demand.push_back({1, 99, 0.5});
  CHECK_THROWS_WITH(town.solve(), mentions("no link touches node 99. In all, 3 pairs with 7.5 trips"));

  const traffic::Result result =
      traffic::Solver(town.network, town.demand, town.costs(), {.skip_unreachable = true}).solve();
  CHECK(braess().fault(result) == "");
  REQUIRE(result.unassigned.size() == 3);
  CHECK(result.unassigned[0].destination == 99);
  CHECK(result.unassigned[1].origin == 2);
  CHECK(result.unassigned[2].flow == 5);
}

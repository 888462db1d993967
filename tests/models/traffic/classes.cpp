#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

namespace {

/// Three classes from a city's trips: cars, lorries that pay for every link, and buses with the cars' costs.
traffic::VehicleClasses three_classes(RandomCity& city) {
  traffic::VehicleClasses classes{{}, {.car_equivalent = 2.5}, {.car_equivalent = 3}};
  for (std::size_t a = 0; a < city.roads.size(); ++a) {
    classes[1].fixed_costs.push_back(city.time_unit * city.random.uniform(0, 3));
  }
  for (const traffic::Trips& trips : city.demand) {
    for (traffic::VehicleClass& vehicles : classes) {
      vehicles.demand.push_back({trips.origin, trips.destination, trips.flow * city.random.uniform(0, 0.4)});
    }
  }
  return classes;
}

/// Audits each class by itself, and then the sums over the classes.
void check_equilibrium(const Town& town, const traffic::VehicleClasses& classes,
                       const traffic::Result& result) {
  REQUIRE(result.status == Status::solved);
  Eigen::VectorXd flows = Eigen::VectorXd::Zero(result.flows.size());
  long double paid = 0, least = 0;
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const auto other = [&](const auto& row) { return row.vehicle_class != static_cast<splitvi::Index>(c); };
    traffic::Result own = result;
    std::erase_if(own.routes, other);
    std::erase_if(own.skims, other);
    own.flows = result.class_flows.at(c);
    for (std::size_t a = 0; a < classes[c].fixed_costs.size(); ++a) {
      own.costs(static_cast<splitvi::Index>(a)) += classes[c].fixed_costs[a];
    }
    CHECK(audit::route_fault(town.network, classes[c].demand, own) == "");
    const long double shortest =
        audit::shortest_total(town.network, classes[c].demand, own.costs + own.tolls);
    double skimmed = 0;
    for (const traffic::Skim& skim : own.skims) skimmed += skim.flow * skim.cost;
    CHECK(skimmed == Approx(static_cast<double>(shortest)).epsilon(1e-13));
    flows += classes[c].car_equivalent * own.flows;
    paid += classes[c].car_equivalent * own.flows.dot(own.costs + own.tolls);
    least += classes[c].car_equivalent * shortest;
  }
  CHECK(flows.isApprox(result.flows, 1e-13));
  CHECK(result.costs.isApprox(audit::costs_at(town.costs(), flows), 1e-12));
  CHECK(result.gap == Approx(static_cast<double>(1 - least / paid)).margin(1e-14));
  CHECK(result.gap <= 1e-10);
}

}  // namespace

TEST_CASE("traffic: a class keeps off the road that it pays for") {
  // Lorries count double and pay 3 on the first road. Three of them put 6 on the second, which then costs 8.
  const Town town = two_roads();
  traffic::VehicleClasses classes{{{{1, 2, 6}}}, {{{1, 2, 3}}, 2, {3, 0.5}}};
  traffic::Solver solver(town.network, classes, town.costs());
  traffic::Result result = solver.solve();
  CHECK(result.class_flows.at(0).isApprox(Eigen::Vector2d(6, 0), 1e-8));
  CHECK(result.class_flows.at(1).isApprox(Eigen::Vector2d(0, 3), 1e-8));
  CHECK(result.skims.at(0).cost == Approx(7));
  CHECK(result.skims.at(1).cost == Approx(8.5));
  CHECK(result.objective.value() == Approx((6 + 18) + (12 + 18) + 6 * 0.5));

  // With two cars the lorries use both roads: 1 + (2 + v) + 3 = 2 + (6 − v) + 0.5.
  classes[0].demand[0].flow = 2;
  solver.update_classes(classes);
  result = solver.solve();
  CHECK(result.class_flows.at(1).isApprox(Eigen::Vector2d(1.25, 4.75) / 2, 1e-8));
}

TEST_CASE("traffic: random cities with three classes reach an equilibrium, cold and warm") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    RandomCity city(seed);
    if (seed % 4 == 0) city.limit(city.other_flows(), 3, 0.3);
    const traffic::VehicleClasses classes = three_classes(city);
    const traffic::Result result =
        traffic::solve(city.network, classes, city.costs(), {.relative_tolerance = 1e-11, .threads = 1});
    check_equilibrium(city, classes, result);

    traffic::Solver solver(city.network, classes, city.costs());
    solver.warm_start(result);
    CHECK(solver.solve({.threads = 1}).iterations == 0);
  }
}

TEST_CASE("traffic: a class that does not fit is an error") {
  const Town town = two_roads();
  const auto solve = [&](double car_equivalent, const std::vector<double>& fixed_costs) {
    const traffic::VehicleClasses classes{{town.demand}, {town.demand, car_equivalent, fixed_costs}};
    return traffic::solve(town.network, classes, town.costs());
  };
  CHECK_THROWS_WITH(solve(0, {}), mentions("car_equivalent of class 1 is 0"));
  CHECK_THROWS_WITH(solve(1, {1}), mentions("fixed_costs of class 1 has size 1"));
  CHECK_THROWS_WITH(solve(1, {1, NAN}), mentions("fixed_costs of class 1(1) is nan"));
  CHECK_THROWS_WITH(solve(1, {0, -5}), mentions("the cost of link 1 for class 1 is -3"));
  traffic::Solver solver(town.network, traffic::VehicleClasses(2), town.costs());
  CHECK_THROWS_WITH(solver.update_demand(town.demand), mentions("use update_classes"));
}

#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

TEST_CASE("traffic: the slope and the integral of a BPR cost agree with differences") {
  const double power = GENERATE(0.0, 0.5, 1.0, 4.0, 6.7), flow = 3, h = 1e-5;
  const traffic::Bpr bpr({{2, 5, 0.3, power, 0.25}});
  const traffic::Tangent at = bpr.tangent(0, flow);
  CHECK(at.cost == Approx(2 * (1 + 0.3 * std::pow(0.6, power)) + 0.25).epsilon(1e-14));
  CHECK(at.slope ==
        Approx((bpr.tangent(0, flow + h).cost - bpr.tangent(0, flow - h).cost) / (2 * h)).margin(1e-9));
  CHECK(at.cost == Approx((bpr.integral(0, flow + h) - bpr.integral(0, flow - h)) / (2 * h)).epsilon(1e-9));
  CHECK(bpr.integral(0, 0) == 0);
}

TEST_CASE("traffic: a link that gives way pays for the flow with priority, and not the reverse") {
  const traffic::Network network{{{1, 3}, {2, 3}, {3, 4}}};
  const traffic::JunctionCosts costs(network, traffic::Bpr({{2, 800, 0.1, 1.5}, {3, 1}, {1, 1}}),
                                     {false, true, true}, 7, 400);
  const auto minor = [](double time, double s) { return time + 5 * std::log(1 + std::exp(0.8 * (s - 1))); };
  const Eigen::VectorXd values = audit::costs_at(costs, Eigen::Vector3d(1400, 700, 2100));
  CHECK(values(0) == Approx(2 * (1 + 0.1 * 0.125)).epsilon(1e-14));
  CHECK(values(1) == Approx(minor(3, 0.5)).epsilon(1e-14));
  CHECK(values(2) == Approx(minor(1, 0.75)).epsilon(1e-14));
  CHECK(audit::costs_at(costs, Eigen::Vector3d(0, 2.8e9, 0))(1) == Approx(3 + 4 * (1e6 - 1)));
}

TEST_CASE("traffic: asymmetric costs on two links") {
  Town town = two_roads();
  const Coupled costs = [](const Eigen::VectorXd& v, Eigen::VectorXd& out) {
    out << 1 + 2 * v(0) + v(1), 2 + 3 * v(1);
  };
  SECTION("1 + 2v + (10 − v) = 2 + 3(10 − v)") {
    const traffic::Result result = traffic::solve(town.network, town.demand, costs);
    CHECK(result.flows(0) == Approx(21.0 / 4).epsilon(1e-8));
    CHECK_FALSE(result.objective.has_value());
  }
  SECTION("with a limit: 1 + 8 + 6 + toll = 2 + 18") {
    town.network.links[0].limit = 4;
    const traffic::Result result = traffic::solve(town.network, town.demand, costs);
    CHECK(audit::fault(town.network, town.demand, costs, result) == "");
    CHECK(result.tolls(0) == Approx(5).epsilon(1e-8));
  }
}

TEST_CASE("traffic: random cities with costs that couple links") {
  const bool limited = GENERATE(false, true);
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(limited, seed);
    RandomCity city(seed, 15);
    if (limited) city.limit(city.other_flows(), 1.2, 0.3);
    // Each link also pays for the next. I plus a cyclic shift is monotone, and far from symmetric.
    const Coupled costs = [bpr = city.costs(), slope = city.time_unit / city.flow_unit](
                              const Eigen::VectorXd& v, Eigen::VectorXd& out) {
      for (Eigen::Index a = 0; a < v.size(); ++a) {
        out(a) = bpr.tangent(a, v(a)).cost + slope * (v(a) + v((a + 1) % v.size()));
      }
    };
    const traffic::Result result = traffic::solve(city.network, city.demand, costs, {.threads = 1});
    CHECK(audit::fault(city.network, city.demand, costs, result) == "");
  }
}

TEST_CASE("traffic: separable costs give the same answer when they are passed as an operator") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    const RandomCity city(seed, 15);
    const Coupled costs = [bpr = city.costs()](const Eigen::VectorXd& v, Eigen::VectorXd& out) {
      out = audit::costs_at(bpr, v);
    };
    const traffic::Result result = traffic::solve(city.network, city.demand, costs, {.threads = 1});
    CHECK(city.fault(result) == "");
    CHECK(result.flows.dot(result.costs) == Approx(city.solve().flows.dot(result.costs)).epsilon(1e-8));
  }
}

TEST_CASE("traffic: costs that fail at any call leave the solver usable") {
  const Town town = braess();
  const bool throws = GENERATE(false, true);
  for (int failing_call = 1; failing_call <= 12; ++failing_call) {
    CAPTURE(throws, failing_call);
    int calls = 0;
    bool broken = true;
    const Coupled costs = [&](const Eigen::VectorXd& v, Eigen::VectorXd& out) {
      out = audit::costs_at(town.costs(), v);
      if (!broken || ++calls < failing_call) return;
      if (throws) throw std::runtime_error("from the costs");
      out(0) = NAN;
    };
    traffic::Solver solver(town.network, town.demand, costs);
    if (throws) {
      CHECK_THROWS_WITH(solver.solve(), "from the costs");
    } else {
      const traffic::Result result = solver.solve();
      CHECK(result.status == Status::not_finite);
      CHECK(result.flows.allFinite());
    }
    broken = false;
    CHECK(town.fault(solver.solve()) == "");
  }
}

TEST_CASE("traffic: a separable cost that is NaN at the equilibrium never gives solved") {
  // The costs 1 + v and 2 + v would share 10 trips as 5.5 and 4.5.
  struct Holed {
    static traffic::Tangent tangent(splitvi::Index link, double flow) {
      return {link == 1 && flow > 2 ? NAN : static_cast<double>(1 + link) + flow, 1};
    }
  };
  const traffic::Result result = traffic::solve({.links = {{1, 2}, {1, 2}}}, {{1, 2, 10}}, Holed{});
  CHECK(result.status == Status::not_finite);
}

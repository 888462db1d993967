// The model's iteration against the four formulas of `Madm`, with A = Δ, B = −I and b = 0.
#include "models/traffic/random_city.hpp"
#include "models/traffic/small_networks.hpp"
#include "support/catch.hpp"

namespace {

struct Snapshot {
  Eigen::ArrayXd flows, y, lambda, penalties;

  /// −λ + H(Δx − y) for other flows Δx and y: the link prices in both sub-VIs.
  Eigen::ArrayXd prices(const Eigen::ArrayXd& other_flows, const Eigen::ArrayXd& other_y) const {
    return -lambda + penalties * (other_flows - other_y);
  }
};

/// The iterates of a solve, from the start on.
std::vector<Snapshot> record(const Town& town, const traffic::Settings& settings = {}) {
  std::vector<Snapshot> path;
  const Watcher watcher = [&](const splitvi::Iteration<traffic::Solver<traffic::Bpr>::State>& now) {
    path.push_back({now.state.flows(), now.state.y(), now.state.lambda(), now.state.penalties()});
  };
  traffic::Solver(town.network, town.demand, town.costs(), settings)
      .solve({.max_iterations = 30, .threads = 1}, watcher);
  return path;
}

}  // namespace

TEST_CASE("traffic: on two roads the iterates are those of the closed forms") {
  Town town = two_roads();
  const double limit = town.network.links[0].limit = GENERATE(3.0, HUGE_VAL);
  const std::vector<Snapshot> path = record(town);
  REQUIRE(path.size() >= 3);

  Snapshot expected = path.front();
  for (std::size_t k = 1; k < path.size(); ++k) {
    CAPTURE(limit, k);
    const Eigen::Array2d h = expected.penalties = path[k - 1].penalties;
    // x = (t, 10 − t) makes both prices equal, and g(y) = (1, 2) + y.
    const Eigen::Array2d at_zero = expected.prices(Eigen::Array2d(0, 10), expected.y);
    const double t = std::clamp((at_zero(1) - at_zero(0)) / h.sum(), 0.0, 10.0);
    expected.flows = Eigen::Array2d(t, 10 - t);
    expected.y = (h * expected.flows - expected.lambda - Eigen::Array2d(1, 2)) / (1 + h);
    expected.y(0) = std::min(expected.y(0), limit);
    expected.lambda -= h * (expected.flows - expected.y);

    CHECK(path[k].flows.isApprox(expected.flows, 1e-12));
    CHECK(path[k].y.isApprox(expected.y, 1e-12));
    CHECK(path[k].lambda.isApprox(expected.lambda, 1e-12));
    CHECK(path[k].penalties(1) == 1);
  }
}

TEST_CASE("traffic: in random cities every iteration takes the four steps") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    RandomCity city(seed);
    if (seed % 2 == 1) city.limit(city.other_flows(), 1.2, 0.3);
    Eigen::ArrayXd limits(city.network.links.size());
    std::transform(city.network.links.begin(), city.network.links.end(), limits.begin(),
                   [](const traffic::Link& link) { return link.limit; });
    const auto g = [&](const Eigen::ArrayXd& y) -> Eigen::ArrayXd {
      return audit::costs_at(city.costs(), y.max(0.0));
    };

    const std::vector<Snapshot> path = record(city);
    for (std::size_t k = 1; k < path.size(); ++k) {
      CAPTURE(seed, k);
      const Snapshot &old = path[k - 1], &now = path[k];

      // Step 1 lowers the convex function whose gradient is its prices.
      const Eigen::ArrayXd midway = old.prices((old.flows + now.flows) / 2, old.y);
      CHECK((midway * (now.flows - old.flows)).sum() <= 1e-13 * (midway.abs() * now.flows).sum());

      // Step 2: its operator changes sign at y⁺, to within a hundredth of the move, or y⁺ is at its limit.
      const auto force = [&](const Eigen::ArrayXd& y) -> Eigen::ArrayXd {
        return g(y) - old.prices(now.flows, y);
      };
      const Eigen::ArrayXd slack = 1e-2 * (now.y - old.y).abs() + 1e-8 * city.flow_unit;
      CHECK((now.y <= limits).all());
      CHECK((force(now.y - slack) <= 0).all());
      CHECK((force(now.y + slack) >= 0 || now.y == limits).all());

      CHECK(now.lambda.isApprox(old.lambda - old.penalties * (now.flows - now.y), 1e-14));
      CHECK((now.penalties / old.penalties).log().abs().maxCoeff() <= std::log(10) + 1e-12);
    }
  }
}

TEST_CASE("traffic: step 1 tends to the solution of its sub-VI") {
  // From this split, each of Braess's three routes keeps some flow, so their prices must become equal.
  const Town town = braess();
  traffic::Result start = town.solve();
  for (traffic::Route& route : start.routes) route.flow = route.links.size() == 3 ? 4 : 1;
  traffic::Solver<traffic::Bpr>::State state(town.network, town.demand, town.costs(), 0);
  state.warm_start(start);
  const splitvi::Goal goal({.threads = 1}, 1e-10);
  state.begin(goal);
  REQUIRE(state.check(goal, false).relative_residual > 0.01);

  const Snapshot old{state.flows(), state.y(), state.lambda(), state.penalties()};
  for (int repeat = 0; repeat < 10; ++repeat) state.solve_x();
  const Eigen::ArrayXd prices = old.prices(state.flows(), old.y);
  for (const traffic::Route& route : start.routes) {
    CHECK(prices(route.links).sum() == Approx(prices(start.routes[0].links).sum()).epsilon(1e-12));
  }
}

TEST_CASE("traffic: the penalties are fixed once the refreshes are spent") {
  const std::vector<Snapshot> path = record(RandomCity(2, 150), {.refreshes = 4});
  REQUIRE(path.size() > 10);
  CHECK((path[4].penalties != path[3].penalties).any());
  CHECK((path.back().penalties == path[4].penalties).all());
}

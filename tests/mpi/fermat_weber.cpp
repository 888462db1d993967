#include "splitvi/models/fermat_weber.hpp"

#include <chrono>
#include <functional>
#include <stdexcept>

#include "models/fermat_weber/families.hpp"
#include "splitvi/sets/ball.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"
#include "world.hpp"

namespace fermat_weber_tests {

namespace fw = splitvi::fermat_weber;
using reference::Family;
using reference::Instance;
using reference::make_instance;
using Watch = std::function<vi::Signal(const vi::Progress&)>;

vi::Signal proceed(const vi::Progress& /*progress*/) { return vi::Signal::proceed; }

bool on_last_rank() { return world().rank() == world().ranks() - 1; }

/// Shards that grow with the rank. From three ranks on, rank 0 has no rows and no columns.
Instance shard_of(const Instance& all) {
  const Index rank = world().rank(), ranks = world().ranks();
  const auto edge = [&](Index r) {
    return r == 1 && ranks > 2 ? 0 : all.points.rows() * r * r / (ranks * ranks);
  };
  const Index rows = edge(rank + 1) - edge(rank);
  if (rows == 0) return {};
  return {all.points.middleRows(edge(rank), rows), all.weights.segment(edge(rank), rows)};
}

fw::Result<> solve_shard(const Instance& shard, const vi::Options& options = {}, const Watch& watch = proceed,
                         const fw::Settings& settings = {}, const fw::Region<>& region = {}) {
  fw::Solver solver{world(), shard.points, shard.weights, settings};
  solver.confine(region);
  return solver.solve(options, watch);
}

void check_agreed(const fw::Result<>& result, vi::Status status) {
  CHECK(result.status == status);
  CHECK(same_on_all_ranks(result.objective));
  CHECK(same_on_all_ranks(result.gap));
  CHECK(same_on_all_ranks(static_cast<double>(result.iterations)));
  for (const double coordinate : result.location) CHECK(same_on_all_ranks(coordinate));
}

void check_matches(const fw::Result<>& result, const fw::Result<>& serial) {
  check_agreed(result, vi::Status::solved);
  CHECK(result.objective == Approx(serial.objective).epsilon(1e-9));
  CHECK(distance(result.location, serial.location) <= 1e-9 * serial.location.norm());
}

TEST_CASE("Fermat-Weber over uneven and empty shards matches the serial answer in both phases") {
  const Family family = GENERATE(Family::clusters, Family::dominant_weight, Family::far_outliers);
  const Index n = GENERATE(2, 9);
  const fw::Settings settings{.warm_start_iterations = GENERATE(0, 300)};
  const fw::Region<> region =
      GENERATE(false, true) ? vi::Ball{VectorXd::Constant(n, 2), 1.0} : fw::Region<>{};
  const Instance all = make_instance(family, 100, n, 3);
  CAPTURE(family, n, settings.warm_start_iterations, region.whole_space());
  fw::Solver serial{all.points, all.weights, settings};
  serial.confine(region);
  check_matches(solve_shard(shard_of(all), {}, proceed, settings, region), serial.solve());
}

TEST_CASE("equal points on different ranks count together") {
  const Instance shard = shard_of({vec({0, 10, 0, 20, 0}), VectorXd::Ones(5)});
  const auto result = fw::solve(world(), shard.points, shard.weights);
  check_agreed(result, vi::Status::solved);
  CHECK(result.location(0) == 0);
}

TEST_CASE("great-circle distances over shards match the serial answer") {
  Instance all = make_instance(Family::uniform, 60, 2, 1);
  all.points = (10 * all.points).rowwise() + Eigen::RowVector2d{50, 180};
  const Instance shard = shard_of(all);
  check_matches(fw::solve_on_sphere(world(), shard.points, shard.weights),
                fw::solve_on_sphere(all.points, all.weights));
}

TEST_CASE("a Fermat-Weber iteration makes at most two collective calls, whose size ignores the points") {
  Instance all = make_instance(Family::clusters, GENERATE(50, 40'000), 3, 1);
  all.points.array() += GENERATE(0.0, 1e12);  // Far from the origin, a step also measures its rounded end.
  long before = 0, most = 0;
  const auto count = [&](const vi::Progress& progress) {
    if (progress.iterations > 0) most = std::max(most, collectives.calls - before);
    before = collectives.calls;
    return vi::Signal::proceed;
  };
  collectives.widest = 0;
  solve_shard(shard_of(all), {.max_iterations = 8}, count, {.warm_start_iterations = GENERATE(1, 300)});
  CHECK((most == 1 || most == 2));
  CHECK(collectives.widest <= 3 * 3 + 13);
}

TEST_CASE("bad Fermat-Weber input on one rank ends all of them with its cause") {
  Instance shard = shard_of(make_instance(Family::uniform, 50, 2, 1));
  vi::Options options;
  fw::Settings settings;
  std::string cause;
  SECTION("a NaN") {
    if (on_last_rank()) shard.points(3, 1) = std::nan("");
    cause = "row 3, column 1 is nan";
  }
  SECTION("a negative weight") {
    if (on_last_rank()) shard.weights(2) = -1;
    cause = "weight in row 2 is -1";
  }
  SECTION("too few weights") {
    if (on_last_rank()) shard.weights = vec({1});
    cause = "weights has size 1";
  }
  SECTION("a bad option") {
    if (on_last_rank()) options.max_iterations = -1;
    cause = "max_iterations is -1";
  }
  SECTION("another tolerance") {
    if (world().ranks() == 1) return;
    if (on_last_rank()) options.relative_tolerance = 1e-3;
    cause = "relative_tolerance must be the same";
  }
  SECTION("other settings") {
    if (world().ranks() == 1) return;
    if (on_last_rank()) settings.warm_start_iterations = 1;
    cause = "warm_start_iterations must be the same";
  }
  SECTION("no points on any rank") {
    shard = {};
    cause = "no rows";
  }
  SECTION("another dimension") {
    if (world().ranks() == 1) return;
    if (on_last_rank()) shard.points.setOnes(shard.weights.size(), 3);
    cause = "2 columns in one process and 3 in another";
  }
  CHECK_THROWS_AS(solve_shard(shard, options, proceed, settings), std::invalid_argument);
  CHECK_THROWS_WITH(solve_shard(shard, options, proceed, settings), mentions(cause));
}

/// The whole space, but on the last rank its nth projection throws or gives NaN.
struct BreakingSet {
  int* countdown;
  bool throws;

  void project(VectorXd& y) const {
    if (!on_last_rank() || --*countdown > 0) return;
    if (throws) throw std::runtime_error("no projection");
    y(0) = std::nan("");
  }
};

TEST_CASE("an exception, a NaN, a time limit or a stop on one rank ends a Fermat-Weber solve on all") {
  const Instance shard = shard_of(make_instance(Family::clusters, 200, 5, 1));
  const fw::Settings settings{.warm_start_iterations = GENERATE(0, 300)};
  const vi::Options endless{.relative_tolerance = 0};
  SECTION("an exception from the observer") {
    const auto fail = [](const vi::Progress& progress) {
      if (on_last_rank() && progress.iterations == 2) throw std::runtime_error("no observer");
      return vi::Signal::proceed;
    };
    CHECK_THROWS_WITH(solve_shard(shard, endless, fail, settings), mentions("no observer"));
  }
  SECTION("an exception or a NaN from the set") {
    int countdown = GENERATE(1, 2, 3, 5, 8);
    const bool throws = GENERATE(false, true);
    CHECK_THROWS_WITH(solve_shard(shard, endless, proceed, settings, BreakingSet{&countdown, throws}),
                      mentions(throws ? "no projection" : "the projection onto the region"));
  }
  SECTION("a time limit") {
    vi::Options options = endless;
    if (on_last_rank()) options.time_limit = std::chrono::seconds(0);
    check_agreed(solve_shard(shard, options, proceed, settings), vi::Status::time_limit);
  }
  SECTION("a stop") {
    const auto stop = [](const vi::Progress& progress) {
      return on_last_rank() && progress.iterations == 1 ? vi::Signal::stop : vi::Signal::proceed;
    };
    check_agreed(solve_shard(shard, endless, stop, settings), vi::Status::stopped);
  }
}

}  // namespace fermat_weber_tests

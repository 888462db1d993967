#include "models/consensus/crowd.hpp"
#include "support/catch.hpp"
#include "world.hpp"

namespace {

constexpr vi::ProjectionSubVi by_projection;

/// Shares grow with the rank. With more than two ranks, the first has no blocks.
consensus::Problem<> own_share(const Crowd& crowd) {
  const auto edge = [&](Index rank) {
    const Index ranks = world().ranks(), idle = ranks > 2 ? 1 : 0, busy = std::max<Index>(rank - idle, 0);
    return std::ssize(crowd.members) * busy * busy / ((ranks - idle) * (ranks - idle));
  };
  return crowd.share(edge(world().rank()), edge(world().rank() + 1), by_projection);
}

bool on_last_rank() { return world().rank() == world().ranks() - 1; }

}  // namespace

TEST_CASE("consensus over uneven ranks matches the serial answer, with two collective calls an iteration") {
  const Index count = GENERATE(4, 12);
  const Crowd crowd(count, 6);
  const vi::Options options{.relative_tolerance = 1e-11};
  long last = 0, most = 0;
  collectives = {};
  const auto result = consensus::solve(world(), own_share(crowd), options, [&](const vi::Progress& now) {
    if (now.iterations > 0) most = std::max(most, collectives.calls - last);
    last = collectives.calls;
  });
  const auto serial = consensus::solve(vi::Serial{}, crowd.share(0, count, by_projection), options);
  CHECK(result.status == vi::Status::solved);
  CHECK((result.y - serial.y).norm() <= 1e-9 * serial.y.norm());
  CHECK((result.y - crowd.solution.y).norm() <= 1e-9 * serial.y.norm());
  CHECK(same_on_all_ranks(result.y.sum() + result.residual));
  CHECK(most == 2);
  CHECK(collectives.widest <= 2 * Crowd::size + 8);
}

TEST_CASE("trouble on one rank ends consensus on all") {
  Crowd crowd(4, 7);
  std::function<void(VectorXd&)> fault;
  const bool in_g = GENERATE(false, true);
  Crowd::Field& field = in_g ? crowd.g : crowd.members.back().f;
  field = [&, sound = field](const VectorXd& x, VectorXd& value) {
    sound(x, value);
    if (fault && on_last_rank()) fault(value);
  };
  consensus::Solver solver{world(), own_share(crowd)};
  const auto run_and_break = [&](const std::function<void(VectorXd&)>& given) {
    return solver.solve({}, [&](const vi::Progress& now) { fault = now.iterations >= 2 ? given : nullptr; });
  };

  SECTION("an exception") {
    CHECK_THROWS_WITH(run_and_break([](VectorXd& /*value*/) { throw std::runtime_error("lost shard"); }),
                      mentions("lost shard"));
  }
  SECTION("a NaN") {
    const auto result = run_and_break([](VectorXd& value) { value(0) = NAN; });
    CHECK(result.status == vi::Status::not_finite);
    CHECK(result.y.allFinite());
  }
  SECTION("a time limit") {
    const auto result = solver.solve({.time_limit = std::chrono::seconds(on_last_rank() ? 0 : 1000)});
    CHECK(result.status == vi::Status::time_limit);
  }
  SECTION("a stop request") {
    const auto result = solver.solve({}, [](const vi::Progress& now) {
      return on_last_rank() && now.iterations == 2 ? vi::Signal::stop : vi::Signal::proceed;
    });
    CHECK(result.status == vi::Status::stopped);
    CHECK(same_on_all_ranks(static_cast<double>(result.iterations)));
  }
  SECTION("a bad option or start") {
    CHECK_THROWS_WITH(solver.solve({.max_iterations = on_last_rank() ? -1 : 10}),
                      mentions("max_iterations is -1"));
    if (on_last_rank()) solver.warm_start({.y = vec({1})});
    CHECK_THROWS_AS(solver.solve(), std::invalid_argument);
  }
  fault = nullptr;
  if (!in_g) CHECK(solver.solve({.relative_tolerance = 1e-3}).status == vi::Status::solved);
}

TEST_CASE("ranks that pose different consensus problems are refused") {
  Crowd crowd(4, 7);
  if (world().ranks() == 1) return;
  SECTION("a bad block") {
    crowd.members.back().b(0) = NAN;
    consensus::Solver solver{world(), own_share(crowd)};
    CHECK_THROWS_WITH(solver.solve(), mentions("b(0) is nan"));
    CHECK_THROWS_WITH(solver.solve(), mentions("refused"));
  }
  SECTION("another size") {
    CHECK_THROWS_WITH(consensus::solve(world(), on_last_rank() ? consensus::Problem{9} : own_share(crowd)),
                      mentions("the size"));
  }
  SECTION("another tolerance") {
    CHECK_THROWS_WITH(
        consensus::solve(world(), own_share(crowd), {.relative_tolerance = on_last_rank() ? 1e-3 : 1e-6}),
        mentions("relative_tolerance"));
  }
  SECTION("another g") {
    if (on_last_rank()) crowd.g = Crowd(4, 8).g;
    CHECK_THROWS_WITH(consensus::solve(world(), own_share(crowd)), mentions("differ in y"));
  }
}

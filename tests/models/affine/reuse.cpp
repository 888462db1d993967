#include <chrono>

#include "problems.hpp"

TEST_CASE("updates need no new analysis, and start warm") {
  Random random(21);
  Data data = planted(random, Kind::strongly_monotone, 20, 30);
  auto solver = data.solver();
  const auto cold = solver.solve();

  data.q += 1e-3 * random.normal_vector(20);
  solver.update_q(data.q);
  const auto warm = solver.solve();
  data.check_solved(warm);
  CHECK(warm.iterations < cold.iterations);

  data.l.array() -= 0.1;
  data.u.head(10).setConstant(inf);
  solver.update_bounds(data.l, data.u);
  data.check_solved(solver.solve());

  data.M = 100 * data.M.transpose().eval();
  data.A *= 0.5;
  data.A(1, 1) = 0;
  solver.update_matrices(data.M, data.A);
  const auto last = solver.solve();
  data.check_solved(last);
  CHECK(last.analyses == 1);
}

TEST_CASE("a new entry, or the first asymmetric M, is analysed again") {
  Data data{mat({{2, 1}, {1, 2}}), vec({-1, -4}), MatrixXd::Identity(2, 2), vec({0, 0}), vec({1, 1})};
  auto solver = data.solver();
  data.check_solved(solver.solve());
  (GENERATE(false, true) ? data.M(1, 0) : data.A(1, 0)) = -1;
  solver.update_matrices(data.M, data.A);
  const auto result = solver.solve();
  data.check_solved(result);
  CHECK(result.analyses == 2);
}

TEST_CASE("a start at the solution needs at most the step that confirms it") {
  Random random(22);
  const Data data = rescaled(random, planted(random, Kind::skew, 10, 15), 2);
  const auto first = data.solve();
  auto solver = data.solver();
  solver.warm_start(first);
  const auto again = solver.solve();
  data.check_solved(again);
  CHECK(again.iterations <= 1);
}

TEST_CASE("a solve goes on after a limit, a stop or an exception") {
  Random random(23);
  const Data data = planted(random, Kind::quadratic, 20, 30);
  const affine::Settings settings{.method = GENERATE(affine::Method::barrier, affine::Method::splitting)};
  const auto whole = data.solve({}, settings);
  auto solver = data.solver(settings);
  CHECK(solver.solve({.time_limit = std::chrono::seconds(0)}).factorizations == 0);
  CHECK(solver.solve({.time_limit = std::chrono::seconds(0)}).status == Status::time_limit);
  CHECK(solver.solve({.max_iterations = 3}).status == Status::iteration_limit);
  const auto stop_at_three = [](const vi::Progress& now) {
    return now.iterations == 3 ? vi::Signal::stop : vi::Signal::proceed;
  };
  CHECK(solver.solve({}, stop_at_three).status == Status::stopped);
  CHECK_THROWS_AS(solver.solve({}, [](const vi::Progress&) { throw std::domain_error("observer"); }),
                  std::domain_error);
  const auto rest = solver.solve();
  CHECK(rest.iterations == whole.iterations - 6);
  CHECK(rest.x == whole.x);
}

TEST_CASE("a tolerance below rounding stalls at the best point") {
  Random random(24);
  const Data data = planted(random, Kind::strongly_monotone, 10, 12);
  const auto result = data.solve({.relative_tolerance = 1e-30});
  CHECK(result.status == Status::stalled);
  CHECK(data.error(result.x, result.lambda) < 1e-13);
}

TEST_CASE("no iteration factorises twice, so the time limit is seen after each factorisation") {
  Random random(25);
  auto solver = planted(random, Kind::linear, 10, 20).solver();
  vi::Index polishing_steps = 0;
  for (int iteration = 0; iteration < 400; ++iteration) {
    const auto result = solver.solve({.relative_tolerance = 0.0, .max_iterations = 1});
    REQUIRE(result.factorizations <= 1);
    polishing_steps += result.polishing_steps;
  }
  CHECK(polishing_steps > 0);
}

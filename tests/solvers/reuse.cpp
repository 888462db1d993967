#include "solvers/support.hpp"
#include "support/allocations.hpp"

TEST_CASE("every solver can be started, stopped and used again") {
  const Instance problem({.floor = 0.3, .bend = 1, .seed = GENERATE(1U, 5U)});
  const std::string method = GENERATE(from_range(methods()));
  CAPTURE(method);
  const AnySolver solver = make_solver(method, erased(problem));

  SECTION("a warm start at a solution ends within two iterations") {
    solver.warm_start(problem.solution);
    const Result result = solver.solve();
    CHECK(result.status == Status::solved);
    CHECK(result.iterations <= 2);
  }
  SECTION("a resumed run goes on as if it had not stopped") {
    const Result whole = make_solver(method, erased(problem)).solve();
    const Result first = solver.solve({.max_iterations = 4});
    CHECK(first.status == Status::iteration_limit);
    solver.warm_start(first);
    const Result rest = solver.solve();
    CHECK(first.iterations + rest.iterations == whole.iterations);
    CHECK(distance(rest, whole) == 0);
  }
  SECTION("a new b is solved without a new set-up") {
    solver.solve();
    Instance changed = problem;
    VectorXd x = problem.solution.x.array() + 0.1;
    changed.x.project(x);
    changed.b = changed.x.A * x + changed.y.A * problem.solution.y;
    solver.update_b(changed.b);
    const Result result = solver.solve({.absolute_tolerance = 1e-7});
    CHECK(result.status == Status::solved);
    CHECK(changed.residual(result) <= 1e-7);
  }
  SECTION("a time limit and a stop request return the best point so far") {
    CHECK(solver.solve({.time_limit = std::chrono::seconds(0)}).status == Status::time_limit);
    double best = std::numeric_limits<double>::infinity();
    const Result result = solver.watched({.absolute_tolerance = 0}, [&](const vi::Progress& now) {
      best = std::min(best, now.residual);
      return now.iterations == 3 ? vi::Signal::stop : vi::Signal::proceed;
    });
    CHECK(result.status == Status::stopped);
    CHECK(result.iterations == 3);
    CHECK(problem.residual(result) == Approx(best));
  }
  SECTION("an iteration allocates nothing") {
    AllocationWatch watch{.first = 2, .last = 12};
    const Result result =
        solver.watched({.absolute_tolerance = 0, .max_iterations = 12}, [&](const vi::Progress& now) {
          watch(now);
          return vi::Signal::proceed;
        });
    CHECK(result.iterations == 12);
    CHECK(watch.in_iterations == 0);
  }
  SECTION("a wrong start or b is refused") {
    CHECK_THROWS_WITH(solver.warm_start({.x = vec({1, 2})}), mentions("x has size 2, but must have size 6"));
    CHECK_THROWS_WITH(solver.update_b(vec({1, NAN, 2})), mentions("b(1) is nan"));
  }
}

TEST_CASE("two predictions at once give the bits of one after the other") {
  const Instance problem({.x_size = 2000, .y_size = 2000, .rows = 500, .bend = 1});
  const auto run = [&](int threads) {
    return make_solver("one projection", erased(problem)).solve({.max_iterations = 5, .threads = threads});
  };
  CHECK(distance(run(1), run(2)) == 0);
}

TEST_CASE("a setting out of range is refused with its name") {
  const AnyProblem problem = erased(Instance({}));
  CHECK_THROWS_WITH((vi::Madm{problem, vi::SelfAdaptivePenalty{}, {.gamma = 1.62}}),
                    mentions("gamma is 1.62"));
  CHECK_THROWS_WITH((vi::CocoerciveDescent{problem, {.modulus = 1, .beta = 4}}), mentions("beta is 4"));
  CHECK_THROWS_WITH((vi::ProximalDecomposition{problem, {.nu = 1}}), mentions("nu is 1"));
  CHECK_THROWS_WITH((vi::ProximalDecomposition{problem, {.H = 10, .R = 1}}), mentions("R is too small"));
  CHECK_THROWS_WITH(vi::Madm{problem}.set_penalty(vi::diagonal_penalty(vec({1, 2}))),
                    mentions("the penalty has size 2"));
}

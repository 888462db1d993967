// The solvers on problems with independent answers, judged by the true error.
#include "solvers/support.hpp"
#include "support/literature/trial.hpp"

using literature::Start;
using literature::Trial;

TEST_CASE("solve is right on the literature's problems, from any start and in any units") {
  double log_cost = 0, runs = 0;
  for (const literature::Kind kind : literature::kinds()) {
    for (const Start from : {Start::origin, Start::distant, Start::close}) {
      for (const double spread : {1.0, 1e4}) {
        const Trial trial(kind, 1, 1, from, spread);
        const Result result = vi::solve(trial.posed(), trial.start);
        CAPTURE(trial.problem.name, from, spread);
        CHECK(result.status == Status::solved);
        CHECK(trial.error(result.x) <= 1e-4);
        CHECK(result.error_estimate <= 1e-6);
        log_cost += (spread > 1 ? 1 : -1) * std::log(static_cast<double>(result.operator_calls));
      }
      ++runs;
    }
  }
  CHECK(std::exp(log_cost / runs) <= 3);
}

TEST_CASE("solve is never wrongly solved on drawn kinds, units and starts") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Trial trial = Trial::draw(seed, 1);
    const Result result = vi::solve(trial.posed(), trial.start, {.max_iterations = 5000});
    CAPTURE(trial.problem.name, seed);
    CHECK((result.status != Status::solved || trial.error(result.x) <= 1e-4));
  }
}

TEST_CASE("no named solver is wrongly solved, though it may be slow") {
  std::uint64_t seed = 1000;
  int solved = 0;
  for (const std::string& method : methods()) {
    for (int draw = 0; draw < 15; ++draw) {
      const Trial trial = Trial::draw(++seed, 1);
      const AnySolver solver = make_solver(method, trial.posed());
      solver.warm_start(trial.start);
      const Result result = solver.solve({.max_iterations = 300});
      CAPTURE(method, trial.problem.name, seed);
      CHECK((result.status != Status::solved || trial.error(result.x) <= 1e-4));
      solved += result.status == Status::solved ? 1 : 0;
    }
  }
  CHECK(solved > 30);
}

TEST_CASE("a steep operator is not solved at a start one away from its root") {
  const AnyField f = [](const VectorXd& x, VectorXd& value) { value = (x.array() - 50).sinh(); };
  const Projection anywhere = [](VectorXd& /*x*/) {};
  const AnyProblem problem{{f, anywhere, SparseMatrix(0, 1)}, {f, anywhere, SparseMatrix(0, 0)}, VectorXd()};
  for (const std::string& method : methods()) {
    CAPTURE(method);
    const AnySolver solver = make_solver(method, problem);
    solver.warm_start({.x = vec({51})});
    CHECK(solver.solve({.max_iterations = 0}).status == Status::iteration_limit);
  }
  CHECK(vi::solve(problem, {.x = vec({51})}).x(0) == Approx(50).epsilon(1e-7));
  CHECK(vi::solve(problem, {}).x(0) == Approx(50).epsilon(1e-7));
}

TEST_CASE("the error estimate sees what a small residual hides") {
  // The point is 1e-3 off along the softest direction of a Hilbert matrix, whose eigenvalue is 1.1e-7.
  const literature::Case hilbert = literature::hilbert(6);
  const VectorXd softest =
      vec({-0.0012481941, 0.0356066429, -0.2406790796, 0.6254603865, -0.6898071993, 0.2716054534});
  const VectorXd start = hilbert.answer + 1e-2 * softest;
  Random random(1);
  const Result result =
      vi::solve(hilbert.posed(hilbert.units(random, 1)), {.x = start}, {.max_iterations = 0});
  CHECK(result.relative_residual < 1e-8);
  CHECK(result.status == Status::iteration_limit);
  CHECK(result.error_estimate > hilbert.error(start) / 10);
  CHECK(result.error_estimate < hilbert.error(start) * 10);
}

TEST_CASE("a run ends soon as stalled where rounding forbids the accuracy") {
  // The condition number is 1.7e16.
  const literature::Case hilbert = literature::hilbert(12);
  Random random(1);
  const Result result = vi::solve(hilbert.posed(hilbert.units(random, 1)));
  CHECK(result.status == Status::stalled);
  CHECK(result.iterations < 500);
  CHECK(distance(hilbert.x.f(result.x), VectorXd::Zero(12)) < 1e-9);
}

TEST_CASE("a step on a large offset is resolved, or the run is not solved") {
  const literature::Kind kind = [](Random& /*random*/, Index /*scale*/) {
    return literature::total_variation(20, 1e7);
  };
  for (const Start from : {Start::origin, Start::distant}) {
    const Trial trial(kind, 1, 1, from, 1);
    const Result result = vi::solve(trial.posed(), trial.start, {.max_iterations = 500});
    CHECK((result.status == Status::solved ? trial.error(result.x) < 1e-4 : from == Start::distant));
  }
}

// The gap is a true bound, however a run ends.
#include <chrono>

#include "support.hpp"

TEST_CASE("hard families are solved with a true gap") {
  for (int family = 0; family < static_cast<int>(Family::count); ++family) {
    for (const Index n : {1, 2, 3, 6}) {
      for (const Index l : {3, 10, 41}) {
        for (const std::uint64_t seed : {11U, 12U}) {
          CAPTURE(family, n, l, seed);
          const Instance problem = make_instance(Family{family}, l, n, seed);
          const Long optimum = reference::optimum(problem);
          const auto result = fw::solve(problem.points, problem.weights);
          check_claims(problem, result, optimum);
          // Where all points agree in their first nine digits, no location in doubles need be good enough.
          const double grain = 1e-15 * result.location.norm() * problem.weights.sum();
          CHECK(
              (result.status == Status::solved || (result.status == Status::stalled && result.gap <= grain)));

          for (const Index warm_start_iterations : {0, 300}) {
            fw::Solver early{problem.points, problem.weights, {warm_start_iterations}};
            for (int call = 0; call < 4; ++call)
              check_claims(problem, early.solve({.max_iterations = call}), optimum);
          }
        }
      }
    }
  }
}

TEST_CASE("MADM finishes what the warm start leaves") {
  const Family family = GENERATE(Family::uniform, Family::clusters, Family::lattice, Family::wild_weights);
  const Index n = GENERATE(2, 5), allowed = GENERATE(0, 1);
  const Instance problem = make_instance(family, 40, n, 5);
  const auto result = fw::Solver{problem.points, problem.weights, {.warm_start_iterations = allowed}}.solve();
  check_solved(problem, result, reference::optimum(problem));
  CHECK(result.warm_start_iterations <= allowed);
  if (family == Family::uniform) CHECK(result.madm_iterations > 0);
}

TEST_CASE("more coordinates than a pass holds in registers are solved by both phases") {
  const Instance problem = paper_instance(9, 40, 1);
  const Long optimum = reference::optimum(problem);
  check_solved(problem, fw::solve(problem.points, problem.weights), optimum);
  check_solved(problem, fw::Solver{problem.points, problem.weights, {0}}.solve(), optimum);
}

TEST_CASE("many uniform points take a few passes") {
  const Instance problem = paper_instance(50'000, GENERATE(2, 16), 1);
  const auto result = fw::solve(problem.points, problem.weights);
  CHECK(result.status == Status::solved);
  CHECK(result.passes <= 5);
}

TEST_CASE("a gap that the Hessian proves is true") {
  for (int family = 0; family < static_cast<int>(Family::count); ++family) {
    for (const Index n : {2, 5, 12}) {
      CAPTURE(family, n);
      const Instance problem = make_instance(Family{family}, 60, n, 3);
      const Long optimum = reference::optimum(problem);
      fw::Solver solver{problem.points, problem.weights, {.second_order_size = 0}};
      for (int call = 0; call < 8; ++call)
        check_claims(problem, solver.solve({.max_iterations = 1}), optimum);
    }
  }
}

TEST_CASE("in many dimensions the Hessian proves the gap after one step") {
  const Instance problem = unweighted_instance(paper_instance(1000, 1000, 1).points);
  const auto quick = fw::solve(problem.points, problem.weights);
  CHECK(quick.status == Status::solved);
  CHECK(quick.iterations == 1);
  // The slope alone proves this one.
  const auto fine = fw::Solver{problem.points, problem.weights, {.second_order_size = 1 << 30}}.solve();
  CHECK(quick.objective - quick.gap <= fine.objective);
}

TEST_CASE("limits end a run with their status and a true gap") {
  const Instance problem = make_instance(Family::clusters, 40, 3, 1);
  const Long optimum = reference::optimum(problem);
  const auto ends = [&](const fw::Result<>& result, Status status) {
    CHECK(result.status == status);
    check_claims(problem, result, optimum);
    return result;
  };
  const auto& [points, weights] = problem;
  CHECK(ends(fw::solve(points, weights, {.max_iterations = 1}), Status::iteration_limit).iterations == 1);
  ends(fw::solve(points, weights, {.time_limit = std::chrono::seconds(0)}), Status::time_limit);
  ends(fw::solve(points, weights, {}, [](const vi::Progress&) { return vi::Signal::stop; }), Status::stopped);
  CHECK(ends(fw::solve(points, weights, {.relative_tolerance = 0}), Status::stalled).relative_residual <
        1e-12);
  CHECK(ends(fw::solve(points, weights, {.absolute_tolerance = 1e-10}), Status::solved).gap <= 1e-10);
}

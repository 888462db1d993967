#include "support.hpp"

#include "splitvi/sets/ball.hpp"
#include "support/allocations.hpp"

TEST_CASE("no iteration allocates once the workspace exists") {
  const Index n = GENERATE(2, 7, 40), warm_start_iterations = GENERATE(1, 300);
  const Instance problem = make_instance(Family::clusters, 1500, n, 1);
  fw::Solver solver{problem.points, problem.weights, {warm_start_iterations}};
  if (GENERATE(false, true)) solver.confine(vi::Ball{VectorXd::Constant(n, 2), 1.0});
  const vi::Options options{.max_iterations = 20};
  AllocationWatch watch{.last = solver.solve(options).iterations};

  solver.update_points(problem.points, problem.weights);
  CHECK(solver.solve(options, watch).iterations == watch.last);
  CHECK(watch.last > 0);
  CHECK(watch.in_iterations == 0);
}

// Scalar types, storage orders, views and threads.
#include "support.hpp"

namespace {

/// A few iterations of each phase, which together run every kind of pass.
fw::Result<> run_both_phases(fw::Solver<> solver, int threads = 0) {
  return solver.solve({.max_iterations = 5, .threads = threads});
}

}  // namespace

TEST_CASE("either storage order and a strided view give the same iterates") {
  const Index n = GENERATE(1, 2, 3, 8, 16, 19, 33, 150), l = GENERATE(5, 64, 301);
  CAPTURE(n, l);
  Instance problem = make_instance(Family::clusters, l, n, 2);
  if (GENERATE(false, true)) problem.weights(2) = 0;
  const RowMajorMatrix by_row = problem.points;
  RowMajorMatrix table = RowMajorMatrix::Constant(l, n + 2, std::nan(""));
  table.leftCols(n) = by_row;
  table.col(n + 1) = problem.weights;
  const auto points = table.leftCols(n);
  const auto weights = table.col(n + 1);

  const fw::Settings settings{.warm_start_iterations = 2};
  const auto expected = run_both_phases(fw::Solver{problem.points, problem.weights, settings});
  CHECK(expected.objective ==
        Approx(double(reference::objective(problem, expected.location))).epsilon(1e-13));
  for (const auto& result : {run_both_phases(fw::Solver{by_row, problem.weights, settings}),
                             run_both_phases(fw::Solver{points, weights, settings})}) {
    CHECK(distance(result.location, expected.location) <= 1e-10);
    CHECK(result.objective == Approx(expected.objective).epsilon(1e-12));
  }
}

TEST_CASE("any number of threads gives the same bits") {
  const Index n = GENERATE(2, 16, 50);
  const Instance problem = paper_instance(150'000 / n, n, 1);
  const RowMajorMatrix by_row = problem.points;
  const fw::Settings settings{.warm_start_iterations = 1};
  for (const fw::Solver<>& solver : {fw::Solver{problem.points, problem.weights, settings},
                                     fw::Solver{by_row, fw::unweighted, settings}}) {
    const auto serial = run_both_phases(solver, 1);
    for (const int threads : {2, 3}) CHECK(same_bits(run_both_phases(solver, threads), serial));
  }
}

TEST_CASE("float and integer points are solved in double") {
  const Eigen::MatrixXf points = paper_instance(30, 3, 1).points.cast<float>();
  const Instance exact = unweighted_instance(points.cast<double>());
  check_solved(exact, fw::Solver{points}.solve(), reference::optimum(exact));
  CHECK(fw::Solver{Eigen::VectorXi{{0, 0, 0, 10, 20}}}.solve().location(0) == 0);
}

TEST_CASE("float points are read in place") {
  Eigen::MatrixXf points{{0.0F}, {1.0F}, {5.0F}};
  fw::Solver viewing{points};
  points(1, 0) = 2;
  CHECK(viewing.solve().location(0) == 2);
}

TEST_CASE("rows and columns may be picked by sequences") {
  const MatrixXd table{{0, 0, 1}, {9, 9, 9}, {4, 0, 1}, {9, 9, 9}, {0, 3, 5}};
  const auto rows = Eigen::seq(0, 4, 2);
  CHECK(fw::solve(table(rows, Eigen::seq(0, 1)), table(rows, 2)).location == vec({0, 3}));
}

TEST_CASE("long double reaches a smaller gap than double") {
  const Instance problem = paper_instance(30, 3, 1);
  const vi::Matrix<Long> points = problem.points.cast<Long>();
  const double tolerance = 1000 * static_cast<double>(std::numeric_limits<Long>::epsilon());
  fw::Solver solver{points, problem.weights, {.warm_start_iterations = GENERATE(0, 300)}};
  const fw::Result<Long> result = solver.solve({.relative_tolerance = tolerance});
  CHECK(result.status == Status::solved);
  CHECK(std::abs(result.objective / reference::optimum(problem) - 1) <= tolerance);
}

TEST_CASE("a solver keeps a temporary and views an lvalue") {
  fw::Solver keeping{MatrixXd{{0, 0}, {1, 0}, {0, 1}}, 2 * vec({1, 1, 5}).eval()};
  CHECK(keeping.solve().location == vec({0, 1}));

  MatrixXd points{{0.0}, {1.0}, {5.0}};
  fw::Solver viewing{points};
  points(1, 0) = 2;
  CHECK(viewing.solve().location(0) == 2);
}

TEST_CASE("a second solve goes on where the first stopped") {
  const Instance problem = make_instance(Family::clusters, 50, 3, 1);
  const fw::Settings settings{.warm_start_iterations = 2};
  fw::Solver solver{problem.points, problem.weights, settings};
  const Index first = solver.solve({.max_iterations = GENERATE(1, 4)}).iterations;
  const auto resumed = solver.solve(), whole = fw::Solver{problem.points, problem.weights, settings}.solve();
  CHECK(same_bits(resumed, whole));
  CHECK(first + resumed.iterations == whole.iterations);
}

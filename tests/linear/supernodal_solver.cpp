#include "splitvi/linear/supernodal_solver.hpp"

#include "solvers/support.hpp"

TEST_CASE("a sparse factorisation is dropped once its deadline has passed") {
  Random random(5);
  const SparseMatrix K = random_definite(random, 100, 1).sparseView();
  vi::SupernodalSolver<double> solver;
  solver.analyze(K, {});
  CHECK(solver.factorize(K));
  solver.set_deadline({std::chrono::steady_clock::time_point::min()});
  CHECK_FALSE(solver.factorize(K));
}

TEST_CASE("columns that share their rows, or only the number of them, are factorised rightly") {
  // [D G; ±Gᵀ ∓D] with a diagonal D. Without gaps in G, the columns of either half are twins.
  Random random(6);
  const Index n = GENERATE(3, 70), m = 40;
  const bool symmetric = GENERATE(true, false), gaps = GENERATE(true, false);
  MatrixXd K = MatrixXd::Identity(n + m, n + m);
  for (Index j = 0; j < n; ++j) {
    for (Index i = n; i < n + m; ++i) {
      K(i, j) = gaps && i - n == j / 3 ? 0 : random.uniform(-1, 1);
      K(j, i) = symmetric ? K(i, j) : -K(i, j);
      K(i, i) = symmetric ? -1 : 1;
    }
  }
  const SparseMatrix sparse = K.sparseView();
  vi::SupernodalSolver<double> solver;
  solver.analyze(sparse, {.symmetric = symmetric, .constraints = symmetric ? m : 0});
  REQUIRE(solver.factorize(sparse));
  const VectorXd answer = random.normal_vector(n + m);
  VectorXd x(n + m);
  solver.solve(K * answer, x, 0);
  CHECK(distance(x, answer) < 1e-11);
}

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

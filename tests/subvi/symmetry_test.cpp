#include "splitvi/subvi/detail/symmetry_test.hpp"

#include "solvers/support.hpp"

TEST_CASE("secants tell a gradient from an operator that turns") {
  Random random(4);
  const double turn = GENERATE(0.0, 1.0);
  const MatrixXd any = random_matrix(random, 6, 6);
  const MatrixXd M = random_definite(random, 6, 1e-6) + turn * (any - any.transpose());
  vi::detail::SymmetryTest<double> test;
  for (int secant = 0; secant < 10; ++secant) {
    const VectorXd move = random.normal_vector(6) * std::pow(0.1, secant);
    test.observe(move, M * move);
  }
  CHECK(test.refuted() == (turn > 0));
}

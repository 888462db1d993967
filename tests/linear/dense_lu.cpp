#include "splitvi/linear/detail/dense_lu.hpp"

#include "solvers/support.hpp"

TEST_CASE("the LU by panels pivots, and can be interrupted") {
  const Index order = GENERATE(1, 5, 33, 150);
  Random random(4);
  MatrixXd K = random_matrix(random, order, order);
  if (order > 1) K.diagonal().setZero();
  const VectorXd answer = random.normal_vector(order);
  vi::detail::DenseLu<double> lu;
  lu.matrix = K;
  REQUIRE(lu.factorise([] { return false; }));
  VectorXd x = K * answer;
  lu.solve_in_place(x);
  CHECK(distance(x, answer) < 1e-9);
  lu.matrix = K;
  if (order > 100) CHECK_FALSE(lu.factorise([] { return true; }));
}

#include "splitvi/linear/detail/gmres.hpp"

#include "solvers/support.hpp"

TEST_CASE("GMRES solves a system in as many steps as it has unknowns") {
  Random random(3);
  const MatrixXd K = random_definite(random, 7, 0.1) + random_matrix(random, 7, 7) / 4;
  const VectorXd answer = random.normal_vector(7);
  vi::detail::Gmres<double> gmres(7, 2);
  gmres.start(K * answer);
  while (!gmres.exhausted()) gmres.step(K * gmres.direction());
  VectorXd x(7);
  gmres.solution(x);
  CHECK(distance(x, answer) < 1e-10);
}

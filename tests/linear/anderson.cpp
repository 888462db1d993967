#include "splitvi/linear/detail/anderson.hpp"

#include "solvers/support.hpp"

TEST_CASE("Anderson acceleration solves a linear iteration in n unknowns in about n steps") {
  const VectorXd rates = vec({0.99, 0.9, 0.5, -0.8}), fixed = vec({1, -2, 3, 4});
  vi::detail::Anderson<double> anderson;
  anderson.resize(4, 5, 2);
  VectorXd point = VectorXd::Zero(4);
  for (int step = 0; step < 8; ++step) anderson.advance(point, fixed + rates.cwiseProduct(point - fixed));
  CHECK(distance(point, fixed) < 1e-6);
}

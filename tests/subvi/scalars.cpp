#include "splitvi/generic.hpp"
#include "support/catch.hpp"

TEMPLATE_TEST_CASE("each method works in float and in long double", "", float, long double) {
  // The nearest point of the simplex to (1, 0.5, −1) is (0.75, 0.25, 0).
  using Vector = splitvi::Vector<TestType>;
  const Vector point{{1, 0.5, -1}}, nearest{{0.75, 0.25, 0}};
  const auto offset = [&](const Vector& x, Vector& value) { value = x - point; };
  const splitvi::Problem problem{
      splitvi::Block{offset, splitvi::Orthant{}, splitvi::Matrix<TestType>::Ones(1, 3)}, Vector::Ones(1)};
  const double tolerance = std::same_as<TestType, float>
                               ? 1e-5
                               : 1000 * static_cast<double>(std::numeric_limits<TestType>::epsilon());
  const auto check = [&](auto solver) {
    CHECK(solver.solve().status == splitvi::Status::solved);
    const splitvi::Result<TestType> result = solver.solve({.absolute_tolerance = tolerance});
    CAPTURE(result.method);
    CHECK(result.status == splitvi::Status::solved);
    CHECK((result.x - nearest).norm() < 10 * tolerance);
  };
  check(splitvi::Solver{problem});
  check(splitvi::Adm{problem});
  check(splitvi::CocoerciveDescent{problem});
  check(splitvi::ProximalDecomposition{problem, splitvi::OneProjection{}});
}

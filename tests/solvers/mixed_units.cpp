// Unknowns in different units within one block: a power grid of three buses, with flows and phase angles.
#include "solvers/support.hpp"

namespace {

/// x = (g₁, g₂, f₁₂, f₁₃, f₂₃, θ₁, θ₂). Plants at costs 10 and 30 serve a load of 300 at bus 3, with θ₃ = 0
/// and f_ij = k(θ_i − θ_j). Then f₁₃ = (2g₁ + g₂)/3, so f₁₃ ≤ 160 gives g = (180, 120) and prices (10, 30,
/// 50).
auto three_buses(double k) {
  const MatrixXd A{{1, 0, -1, -1, 0, 0, 0}, {0, 1, 1, 0, -1, 0, 0}, {0, 0, 0, 1, 1, 0, 0},
                   {0, 0, 1, 0, 0, -k, k},  {0, 0, 0, 1, 0, -k, 0}, {0, 0, 0, 0, 1, 0, -k}};
  VectorXd lower = VectorXd::Constant(7, -HUGE_VAL), upper = -lower;
  lower(0) = lower(1) = 0;
  upper(3) = 160;
  const AnyField costs = [](const VectorXd& /*x*/, VectorXd& value) { value << 10, 30, 0, 0, 0, 0, 0; };
  return vi::Problem{vi::Block{costs, vi::Box{lower, upper}, A}, vec({0, 0, 300, 0, 0, 0})};
}

}  // namespace

TEST_CASE("large entries on small unknowns do not hide a violated row") {
  // The cheap plant serves all, and each flow is 40 away from what the angles give.
  const double k = 1e5;
  vi::Solver solver{three_buses(k)};
  solver.warm_start(
      {.x = vec({300, 0, 140, 160, 140, 200 / k, 100 / k}), .lambda = vec({10, 10, 10, 0, 0, 0})});
  const Result result = solver.solve({.relative_tolerance = 1e-4, .max_iterations = 0});
  CHECK(result.residual == Approx(40));
  CHECK(result.status == Status::iteration_limit);
}

TEST_CASE("solve does not mind the unit of an unknown that the operator ignores") {
  const double k = GENERATE(1, 100, 1e4, 1e5);
  const Result result = vi::solve(three_buses(k), {.max_iterations = 300});
  CAPTURE(k, result.iterations);
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x.head(2), vec({180, 120})) < 1e-3);
  CHECK(distance(result.lambda.head(3), vec({10, 30, 50})) < 1e-4);
}

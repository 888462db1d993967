// Uses every public name of the model, so that a change to one fails here.
#include "crowd.hpp"
#include "support/catch.hpp"

TEST_CASE("consensus: the public interface") {
  // Two blocks at x = y + b, each with f(x) = x, balance at minus the mean of b.
  const Crowd::Field same = [](const VectorXd& x, VectorXd& value) { value = x; };
  consensus::Problem<double> problem{1, vi::ZeroOperator{}, vi::WholeSpace{}, vi::AutomaticSubVi{}};
  for (const double b : {1, 3})
    problem.add_block(same, Crowd::above(vec({-9})), vec({b}), vi::AutomaticSubVi{});
  CHECK(problem.size() == 1);
  CHECK(problem.blocks() == 2);

  consensus::Solver<double, vi::Serial> solver{vi::Serial{}, problem,
                                               consensus::Settings{.penalty = 2, .gamma = 1}};
  solver.warm_start(
      consensus::Point<double>{.y = vec({0}), .x = MatrixXd::Zero(1, 2), .lambda = MatrixXd::Zero(1, 2)});
  solver.update_b(1, vec({5}));
  const consensus::Result<double> result = solver.solve({}, [](const auto& now) {
    const consensus::Splitting<double, vi::Serial>& state = now.state;
    if (now.iterations == 0) CHECK(state.penalty(0) + state.x(0)(0) + state.lambda(1)(0) + state.y()(0) == 2);
  });
  CHECK(result.y(0) == Approx(-3));
  CHECK(result.x(0, 1) == Approx(2));
  CHECK(result.lambda(0, 0) == Approx(-2));
  CHECK(result.operator_calls > 0);
  static_assert(decltype(solver)::default_tolerance == 1e-8);
  CHECK(solver.solve(vi::Goal{{}, 1e-10}).relative_residual <= 1e-10);
  CHECK(consensus::solve(problem).y(0) == Approx(-2));
}

// Every kernel, on each instruction set that the processor has.
#include "support.hpp"

namespace {

template <fw::PointRows P, fw::Weights W>
fw::Result<> solve_with(vi::detail::simd::InstructionSet set, const P& points, const W& weights,
                        const fw::Settings& settings = {}) {
  fw::Solver<>::State splitting{{}, settings};
  splitting.set_points(fw_detail::points_of<double>(points, weights, set));
  return vi::Madm{std::move(splitting), fw_detail::finishing_rule()}.solve();
}

/// In both storage orders, as `double` and as `float`.
void check_each_kernel(Instance problem, const fw::Settings& settings, Index most_passes) {
  const Eigen::MatrixXf floats = problem.points.cast<float>();
  const Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> floats_by_row = floats;
  problem.points = floats.cast<double>();
  const RowMajorMatrix by_row = problem.points;
  const Long optimum = objective_at_origin(problem);
  for (const auto set : runnable_instruction_sets()) {
    CAPTURE(set);
    for (const auto& result : {solve_with(set, problem.points, problem.weights, settings),
                               solve_with(set, by_row, problem.weights, settings),
                               solve_with(set, floats, problem.weights, settings),
                               solve_with(set, floats_by_row, problem.weights, settings)}) {
      check_solved(problem, result, optimum);
      CHECK(result.passes <= most_passes);
    }
  }
}

}  // namespace

TEST_CASE("each instruction set solves in both phases") {
  const Index n = GENERATE(2, 3, 5, 16, 43), pairs = GENERATE(7, 64, 301), newton_steps = GENERATE(0, 300);
  CAPTURE(n, pairs, newton_steps);
  Instance half = make_instance(Family::uniform, pairs, n, 1);
  half.weights(3) = 0;
  check_each_kernel(balanced(half), {.warm_start_iterations = newton_steps}, newton_steps > 0 ? 20 : 2000);
}

TEST_CASE("each instruction set starts from a sample") {
  const Index n = GENERATE(2, 3, 9);
  CAPTURE(n);
  check_each_kernel(balanced(make_instance(Family::uniform, 17'003, n, 1)), {.second_order_size = 0}, 4);
}

TEST_CASE("each instruction set finds an optimum far from the origin, or on a point") {
  const Index n = GENERATE(2, 3, 9);
  Instance problem = balanced(make_instance(Family::uniform, 50, n, 1));
  problem.points.array() += 1e9;
  for (const auto set : runnable_instruction_sets()) {
    CAPTURE(n, set);
    check_solved(problem, solve_with(set, problem.points, problem.weights),
                 reference::objective(problem, VectorXd::Constant(n, 1e9)));
    VectorXd weights = problem.weights;
    weights(77) = 1e4;
    CHECK(solve_with(set, problem.points, weights).location.transpose() == problem.points.row(77));
  }
}

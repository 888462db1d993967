#include "solvers/support.hpp"

TEST_CASE("every method reaches a planted solution") {
  Recipe recipe = GENERATE(
      Recipe{.floor = 0.5, .skew = 2}, Recipe{.floor = 0.3, .bend = 5}, Recipe{.floor = 0.3, .cubic = 1},
      Recipe{.floor = 0.3, .bend = 1, .degenerate = true},
      Recipe{.floor = 0.3, .bend = 1, .dependent_rows = true}, Recipe{.floor = 0.3, .shape = Shape::ball},
      Recipe{.floor = 0.3, .bend = 1, .shape = Shape::simplex}, Recipe{.floor = 0.3, .shape = Shape::cone},
      Recipe{.y_size = 0, .rows = 2, .floor = 0.3}, Recipe{.rows = 0, .floor = 0.3, .bend = 1},
      Recipe{.x_size = 20, .y_size = 12, .rows = 6, .floor = 0.5, .bend = 1});
  recipe.seed = GENERATE(1U, 2U);
  const Instance problem(recipe);
  for (const std::string& method : methods()) {
    CAPTURE(method, recipe.seed, recipe.x_size, recipe.rows, recipe.shape, recipe.bend, recipe.cubic);
    const Result result = make_solver(method, erased(problem)).solve({.absolute_tolerance = 1e-7});
    CHECK(result.status == Status::solved);
    CHECK(problem.residual(result) == Approx(result.residual).margin(1e-13));
    CHECK(result.residual <= 1e-7);
    CHECK(distance(result.x, problem.solution.x) < 1e-4);
    CHECK(distance(result.y, problem.solution.y) < 1e-4);
  }
}

TEST_CASE("the methods that need only monotonicity solve a game with no symmetric part") {
  const Instance problem({.floor = 0, .symmetric = 0, .seed = GENERATE(3U, 4U)});
  for (const std::string& method : methods()) {
    if (method.starts_with("descent")) continue;
    CAPTURE(method);
    const Result result = make_solver(method, erased(problem)).solve({.absolute_tolerance = 1e-6});
    CHECK(result.status == Status::solved);
    CHECK(problem.residual(result) <= 1e-6);
  }
}

TEST_CASE("every method counts the calls of the operators") {
  const Instance problem({.bend = 1});
  for (const std::string& method : methods()) {
    const AnySolver solver = make_solver(method, erased(problem));
    const long before = problem.calls();
    const Result result = solver.solve({.max_iterations = 10});
    CHECK(result.operator_calls == problem.calls() - before);
  }
}

TEST_CASE("natural_residual follows its definition") {
  const Instance problem({.bend = 1, .shape = Shape::ball});
  Random random(1);
  const Point w{random.normal_vector(6), random.normal_vector(4), random.normal_vector(3)};
  const Point expected{problem.x.residual(w.x, w.lambda), problem.y.residual(w.y, w.lambda),
                       problem.coupling(w)};
  CHECK(distance(vi::natural_residual(erased(problem), w), expected) < 1e-14);
  CHECK_THROWS_WITH(vi::natural_residual(erased(problem), {.x = w.x}), mentions("y has size 0"));
}

TEST_CASE(
    "the curvature rule keeps up with the self-adaptive one on asymmetric problems, from any first penalty") {
  const Instance problem(
      {.x_size = 20, .rows = 10, .symmetric = 0, .bend = 1, .slack = true, .seed = GENERATE(1U, 2U)});
  const double beta0 = GENERATE(1e-6, 1.0, 1e6);
  const auto iterations = [&](const auto& rule) {
    vi::Madm solver{erased(problem), rule};
    solver.set_penalty(vi::diagonal_penalty(VectorXd::Constant(10, beta0)));
    const Result result = solver.solve({.absolute_tolerance = 1e-6, .max_iterations = 1000});
    CHECK(problem.residual(result) <= 1e-6);
    return result.iterations;
  };
  CHECK(iterations(vi::CurvaturePenalty{}) <= 2 * iterations(vi::SelfAdaptivePenalty{}));
}

TEST_CASE("one self-adaptive penalty a row stays finite where y rests on its bounds") {
  const Instance problem({.x_size = 12, .rows = 8, .bend = 1, .slack = true, .seed = GENERATE(1U, 2U, 3U)});
  vi::Madm solver{erased(problem)};
  solver.set_penalty(vi::diagonal_penalty(VectorXd::Ones(8)));
  const Result result = solver.solve({.absolute_tolerance = 1e-7, .max_iterations = 1000});
  CHECK(problem.residual(result) <= 1e-7);
  CHECK(solver.splitting().penalty().values().maxCoeff() < 1e6);
}

#include "problems.hpp"

TEST_CASE("planted problems of every kind pass the independent test") {
  Random random(1);
  const auto method = GENERATE(affine::Method::automatic, affine::Method::splitting);
  for (const Kind kind : every_kind) {
    for (int trial = 0; trial < 25; ++trial) {
      CAPTURE(kind, trial);
      const Index n = 2 + random.below(20), m = random.below(40);
      const Data data = planted(random, kind, n, m);
      const auto result = data.solve({.relative_tolerance = 1e-8}, {.method = method});
      data.check_solved(result, 1e-7);
      CHECK(result.relative_residual <= 1e-8);
      if (method == affine::Method::splitting) CHECK(result.barrier_steps == 0);
      if (kind == Kind::strongly_monotone) CHECK(distance(result.x, data.x) < 1e-5);
    }
  }
}

TEST_CASE("every combination of settings finds the solution") {
  Random random(2);
  const Data data = planted(random, Kind::strongly_monotone, 12, 20);
  const affine::Settings settings{
      .shared_penalty = GENERATE(false, true),
      .polish = GENERATE(false, true),
      .acceleration = GENERATE(0, 5),
      .method = GENERATE(affine::Method::automatic, affine::Method::splitting, affine::Method::barrier)};
  const auto result = data.solve({.relative_tolerance = 1e-9}, settings);
  data.check_solved(result, 1e-8);
  CHECK(distance(result.x, data.x) < 1e-6);
}

TEST_CASE("the residual is the natural one, and an absolute tolerance bounds it") {
  Random random(4);
  const Data data = rescaled(random, planted(random, Kind::quadratic, 8, 12), 1);
  const auto natural = [&](const affine::Result<double>& result) {
    const VectorXd Ax = data.A * result.x;
    return std::max(distance(data.M * result.x + data.q, data.A.transpose() * result.lambda),
                    distance(Ax, (Ax - result.lambda).cwiseMax(data.l).cwiseMin(data.u)));
  };
  const auto early = data.solve({.max_iterations = 3}), late = data.solve({.absolute_tolerance = 1e-9});
  CHECK(early.residual == Approx(natural(early)));
  CHECK(late.status == Status::solved);
  CHECK(natural(late) <= 1e-9);
}

TEST_CASE("rock, paper, scissors is played evenly") {
  const MatrixXd payoff = mat({{0, 1, -1}, {-1, 0, 1}, {1, -1, 0}});
  Data game{MatrixXd::Zero(6, 6), VectorXd::Zero(6), MatrixXd::Identity(6, 6), VectorXd::Zero(6),
            VectorXd::Constant(6, inf)};
  game.M.topRightCorner(3, 3) = game.M.bottomLeftCorner(3, 3) = payoff;
  game.add_row(vec({1, 1, 1, 0, 0, 0}), 1, 1);
  game.add_row(vec({0, 0, 0, 1, 1, 1}), 1, 1);
  CHECK(distance(game.solve().x, VectorXd::Constant(6, 1.0 / 3)) < 1e-5);
}

TEST_CASE("a complementarity problem on a grid agrees with projected Gauss-Seidel") {
  const SparseXd M = grid_operator(15, 0.5);
  const VectorXd q = Random(5).normal_vector(M.rows());
  const MatrixXd dense = M;
  VectorXd x = VectorXd::Zero(M.rows());
  for (int sweep = 0; sweep < 300; ++sweep) {
    for (Index i = 0; i < x.size(); ++i) x(i) = std::max(0.0, x(i) - (dense.row(i).dot(x) + q(i)) / 4);
  }
  const auto result = affine::solve_complementarity(M, q, {.relative_tolerance = 1e-10});
  CHECK(distance(result.x, x) < 1e-8);
  CHECK(distance(result.lambda, dense * x + q) < 1e-8);
}

TEST_CASE("polishing finishes a convex fit that the plain splitting has not") {
  const Index n = 400;
  Data fit{MatrixXd::Identity(n, n), -VectorXd::LinSpaced(n, 0, 3).array().sin(), MatrixXd::Zero(n - 2, n),
           VectorXd::Zero(n - 2), VectorXd::Constant(n - 2, inf)};
  for (Index i = 0; i + 2 < n; ++i) fit.A.row(i).segment(i, 3) = vec({1, -2, 1});
  const auto polished = fit.solve({.relative_tolerance = 1e-9}, {.method = affine::Method::splitting});
  fit.check_solved(polished, 1e-9);
  // The best convex fit to a concave arch that is symmetric about its top is a straight line.
  CHECK(distance(fit.A * polished.x, fit.l) < 1e-8);
  CHECK(polished.polishing_steps > 0);
  const auto plain = fit.solve({.relative_tolerance = 1e-9, .max_iterations = polished.iterations},
                               {.polish = false, .method = affine::Method::splitting});
  CHECK(plain.status == Status::iteration_limit);
  CHECK(plain.polishing_steps == 0);
}

TEST_CASE("empty rows, repeated rows and no rows at all") {
  Data data{mat({{2, 1}, {-1, 2}}), vec({-3, -1}), MatrixXd(0, 2), {}, {}};
  CHECK(distance(data.solve().x, vec({1, 1})) < 1e-5);
  data.add_row(vec({0, 0}), -1, 1);
  data.add_row(vec({1, 1}), -1e20, 1e19);
  CHECK(distance(data.solve().x, vec({1, 1})) < 1e-5);
  for (int copy = 0; copy < 3; ++copy) data.add_row(vec({1, -1}), 2, 2);
  CHECK(distance(data.solve().x, vec({2.5, 0.5})) < 1e-5);
}

template <class Scalar, class Linear>
void check_scalar_and_linear_solver(Kind kind, double tolerance) {
  using Mat = vi::Matrix<Scalar>;
  Random random(6);
  for (int trial = 0; trial < 5; ++trial) {
    CAPTURE(kind, trial, tolerance);
    Data data = planted(random, kind, 15, 12);
    for (MatrixXd* matrix : {&data.M, &data.A}) *matrix = matrix->cast<Scalar>().template cast<double>();
    for (VectorXd* vector : {&data.q, &data.l, &data.u})
      *vector = vector->cast<Scalar>().template cast<double>();
    affine::Solver<Scalar, Linear> solver(Mat(data.M.cast<Scalar>()), data.q.cast<Scalar>(),
                                          Mat(data.A.cast<Scalar>()), data.l.cast<Scalar>(),
                                          data.u.cast<Scalar>());
    const auto result = solver.solve({.relative_tolerance = tolerance, .max_iterations = 5000});
    REQUIRE(result.status == Status::solved);
    CHECK(data.error(result.x.template cast<double>(), result.lambda.template cast<double>()) <=
          10 * tolerance + 1e-14);
  }
}

TEST_CASE("other scalar types and linear solvers") {
  const Kind kind = GENERATE(Kind::strongly_monotone, Kind::quadratic);
  check_scalar_and_linear_solver<float, vi::SupernodalSolver<float>>(kind, 1e-4);
  // A singular M that was rounded to double need have no solution to more digits than that.
  const double tolerance = kind == Kind::quadratic ? 1e-14 : 1e-16;
  check_scalar_and_linear_solver<long double, vi::KrylovSolver<long double>>(kind, tolerance);
}

TEST_CASE("acceleration does not carry the point off along a ray") {
  // A skew M is singular on a face of odd dimension, so the iterates drift there for a while.
  Random random(5);
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    const Data data = planted(random, Kind::skew, 12, 3);
    const affine::Settings settings{
        .shared_penalty = trial % 2 == 0, .polish = false, .method = affine::Method::splitting};
    data.check_solved(data.solve({.max_iterations = 5000}, settings), 1e-5);
  }
}

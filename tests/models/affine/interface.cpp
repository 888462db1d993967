// Uses every public name of the model, as a guard for later releases.
#include "problems.hpp"

static_assert(affine::AnyMatrix<SparseXd> && affine::MatrixOf<MatrixXd, double>);
static_assert(!affine::MatrixOf<Eigen::MatrixXf, double> && !affine::AnyMatrix<std::vector<double>>);
static_assert(std::same_as<affine::VectorFor<SparseXd>, VectorXd>);
static_assert(affine::ObserverFor<vi::PrintProgress, MatrixXd>);
static_assert(affine::Solver<double, vi::AutomaticSolver<double>>::default_tolerance == 1e-6);
static_assert(std::derived_from<affine::Result<double>, vi::Summary>);

TEST_CASE("the interface of the affine model") {
  // The point of the half-plane x₀ + x₁ ≤ 1 that is nearest to (2, 1).
  const MatrixXd M = MatrixXd::Identity(2, 2), A = mat({{1, 1}});
  const VectorXd q = vec({-2, -1}), l = vec({-inf}), u = vec({1}), x = vec({1, 0});
  const affine::Settings settings{.triangle = affine::Triangle::reject,
                                  .shared_penalty = false,
                                  .polish = true,
                                  .acceleration = 5,
                                  .method = affine::Method::automatic};
  const vi::Options options{.relative_tolerance = 1e-9};

  VectorXd seen_x, seen_lambda;
  const auto watch = [&](const vi::Iteration<affine::Solver<>::State>& now) {
    seen_x = now.state.x();
    seen_lambda = now.state.lambda();
  };
  const affine::Result<double> result = affine::solve(M, q, A, l, u, settings, options, watch);
  CHECK(distance(result.x, x) < 1e-7);
  CHECK(distance(result.lambda, vec({-1})) < 1e-7);
  CHECK((seen_x == result.x && seen_lambda == result.lambda));
  CHECK(result.certificate.size() + result.ray.size() == 0);
  CHECK(result.barrier_steps > 0);
  CHECK(result.barrier_steps + result.polishing_steps == result.iterations);
  CHECK(result.error_estimate < 1e-6);
  CHECK((result.factorizations >= 1 && result.analyses == 1));
  CHECK(result.linear_solver == "simplicial LDLT");

  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows = SparseXd(A.sparseView());
  CHECK(affine::solve(vec({1, 1}).asDiagonal(), q, by_rows, l, u, options).x == result.x);
  CHECK(affine::solve_quadratic_program(mat({{1, 3}, {-3, 1}}), q, A, l, u, options).x == result.x);
  CHECK(distance(affine::solve_complementarity(M, vec({-2, 1})).x, vec({2, 0})) < 1e-5);
  CHECK(distance(affine::solve_complementarity(M, q, settings, options).x, -q) < 1e-7);
  const MatrixXd upper = mat({{2, 1}, {9, 2}});
  CHECK(distance(affine::solve_complementarity(upper.selfadjointView<Eigen::Upper>(), vec({-3, -3})).x,
                 vec({1, 1})) < 1e-9);
  CHECK_FALSE(affine::is_one_triangle(grid_operator(2, 0.5)));
  CHECK(affine::is_one_triangle(grid_operator(2, 1)));

  affine::Solver solver{M, q, A, l, u, settings};
  solver.update_q(2 * q);
  solver.update_bounds(l, 2 * u);
  solver.update_matrices(M, A);
  solver.warm_start(result);
  solver.warm_start(x, result.lambda);
  CHECK(distance(solver.solve(options, watch).x, 2 * x) < 1e-7);
}

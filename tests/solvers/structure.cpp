// Problems that state their structure: sums, products, many blocks and a matrix for each block of rows.
#include "solvers/support.hpp"
#include "support/literature/fitting.hpp"

TEST_CASE("a lasso is one block, on raw features too") {
  Random random(GENERATE(1U, 2U));
  const Index n = GENERATE(5, 80);
  const MatrixXd C =
      random_matrix(random, 40, n) * random.uniform_vector(n, -3, 3).array().exp().matrix().asDiagonal();
  const VectorXd d = random.normal_vector(40);
  const double weight = 0.05 * (C.transpose() * d).cwiseAbs().maxCoeff();
  const AnyField gradient = [&](const VectorXd& x, VectorXd& value) { value = C.transpose() * (C * x - d); };
  const vi::Problem lasso{vi::Sum{gradient, vi::OneNorm{weight}}, vi::WholeSpace{}, n};
  const Result result = vi::solve(lasso);
  const VectorXd answer = literature::coordinate_descent(C, d, weight);
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, answer) < 1e-5 * answer.cwiseAbs().maxCoeff());
  CHECK((result.x.array() == 0).count() == (answer.array() == 0).count());
  CHECK(vi::natural_residual(lasso, result).x.norm() < 1e-5);
}

TEST_CASE("three blocks converge on the counter-example of Chen, He, Ye and Yuan") {
  // The direct iteration has the spectral radius 1.03 here. The matrix is regular, so only b = A(1, 2, 3)
  // matters.
  const MatrixXd A{{1, 1, 1}, {1, 1, 2}, {1, 2, 2}};
  const auto block = [&](Index j) { return vi::Block{vi::ZeroOperator{}, vi::WholeSpace{}, A.col(j)}; };
  const VectorXd answer = GENERATE(vec({1, 2, 3}), vec({0, 0, 0}));
  const vi::Problem problem{block(0), block(1), block(2), A * answer};
  const Result result = vi::solve(problem, {.x = vec({5}), .y = vec({-3, 1}), .lambda = vec({1, 1, -1})});
  CHECK(result.status == Status::solved);
  CHECK(distance(literature::joined(result.x, result.y), answer) < 1e-6);
  CHECK_THROWS_WITH((vi::Problem{block(0), block(1),
                                 vi::Block{vi::ZeroOperator{}, vi::WholeSpace{}, MatrixXd(2, 1)}, answer}),
                    mentions("a later block's map has size 2"));
}

TEST_CASE("later blocks may mix calls and resolvents") {
  // x + u + v + w = b with the costs x²/2, u²/2 on u ≥ 0, |v| and 2|w|. The price is b/2 or b, cut at ±1.
  const AnyField same = [](const VectorXd& x, VectorXd& value) { value = x; };
  const vi::Identity I{3};
  const vi::Problem problem{vi::Block{same, vi::WholeSpace{}, I}, vi::Block{same, vi::Orthant{}, I},
                            vi::Block{vi::OneNorm{}, vi::WholeSpace{}, I},
                            vi::Block{vi::OneNorm{2}, vi::WholeSpace{}, I}, vec({1, 5, -3})};
  const Result result = vi::solve(problem);
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, vec({0.5, 1, -1})) < 1e-6);
  CHECK(distance(result.y, vec({0.5, 1, 0, 0, 3, -2, 0, 0, 0})) < 1e-6);
}

TEST_CASE("Newton's method stays sparse on a product of cones") {
  // A dense factorisation would be refused at this order. Each cone sticks, slides or opens by construction.
  const Index cones = 7000, n = 3 * cones;
  SparseMatrix M(n, n);
  M.reserve(Eigen::VectorXi::Constant(n, 3));
  for (Index j = 0; j < n; ++j) {
    for (const Index i : {j - 3, j, j + 3}) {
      if (i >= 0 && i < n) M.insert(i, j) = i == j ? 2.1 : -1;
    }
  }
  const VectorXd answer = vec({2, 0.1, 0, 2, 0.6, 0.8, 0, 0, 0, 1, 0, 0}).replicate(cones / 4, 1);
  const VectorXd q = vec({0, 0, 0, 0.5, -0.6, -0.8, 1, 0.2, 0, 0, 0, 0}).replicate(cones / 4, 1) - M * answer;
  const vi::Problem problem{vi::AffineOperator{M, q}, vi::Product{std::vector(cones, vi::FrictionCone{0.5})}};
  const Result result =
      vi::Madm{problem, vi::FixedPenalty{}, vi::NewtonSubVi{}}.solve({.absolute_tolerance = 1e-9});
  CHECK(result.status == Status::solved);
  CHECK(result.operator_calls < 60);
  CHECK(distance(result.x, answer) < 1e-7);
}

TEST_CASE("each block of rows takes a matrix, which its own factor moves") {
  const Instance problem({.x_size = 8, .rows = 5, .floor = 0.3, .bend = 1});
  Random random(1);
  const std::vector<MatrixXd> matrices{1e3 * random_definite(random, 2, 1),
                                       1e-3 * random_definite(random, 3, 1)};
  vi::Madm solver{erased(problem)};
  solver.set_penalty(vi::block_penalty(matrices));
  const Result result = solver.solve({.absolute_tolerance = 1e-7, .max_iterations = 2000});
  CHECK(problem.residual(result) <= 1e-7);
  const vi::Penalty<>& H = solver.splitting().penalty();
  CHECK(H.values()(0) < H.values()(1) / 100);
  MatrixXd expected = MatrixXd::Zero(5, 5);
  expected.topLeftCorner(2, 2) = H.values()(0) * matrices[0];
  expected.bottomRightCorner(3, 3) = H.values()(1) * matrices[1];
  CHECK(dense(H).isApprox(expected));
  CHECK_THROWS_WITH(vi::block_penalty(std::vector{matrices[0], MatrixXd(-matrices[1])}),
                    mentions("penalty 1 must be"));
}

TEST_CASE("a slack on a cone is projected about once a step, and its residual is still reported truly") {
  // The nearest correlation matrix to this one is in Higham (2002), to four places.
  const VectorXd given = vec({1, 1, 0, 1, 1, 1, 0, 1, 1}), diagonal = vec({1, 0, 0, 0, 1, 0, 0, 0, 1});
  const AnyField gradient = [&](const VectorXd& x, VectorXd& value) { value = x - given; };
  Index projections = 0;
  const Projection cone = [&, set = vi::SemidefiniteCone{3}](VectorXd& x) {
    ++projections;
    set.project(x);
  };
  const vi::Box unit_diagonal{VectorXd(2 * diagonal.array() - 1), VectorXd::Ones(9)};
  const vi::Problem problem{vi::Block{gradient, unit_diagonal, vi::Identity{9}},
                            vi::Block{vi::ZeroOperator{}, cone, vi::Identity{9, -1}}, VectorXd::Zero(9)};

  std::vector<Index> counts;
  const Result result = vi::solve(problem, {}, [&](const auto& now) {
    counts.push_back(projections);
    const Point e = vi::natural_residual(problem, point_of(now.state));
    projections = 0;
    CHECK(now.residual == Approx(distance(e, {0 * e.x, 0 * e.y, 0 * e.lambda})).epsilon(1e-4).margin(1e-13));
  });
  CHECK(result.status == Status::solved);
  CHECK(distance(result.y, vec({1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1})) < 1e-4);
  CHECK(2 * std::count(counts.begin(), counts.end(), 1) > std::ssize(counts));
}

#include "problems.hpp"

namespace {

/// [G Cᵀ; C −D] with G on a grid and three entries in each row of C.
SparseXd saddle_matrix(Random& random, int side, int constraints, double drift) {
  const int n = side * side;
  MatrixXd K = MatrixXd::Zero(n + constraints, n + constraints);
  K.topLeftCorner(n, n) = MatrixXd(grid_operator(side, drift));
  for (int i = n; i < K.rows(); ++i) {
    K(i, i) = -random.uniform(0.1, 10);
    for (int k = 0; k < 3; ++k) {
      const Index j = random.below(n);
      K(i, j) = K(j, i) = random.normal();
    }
  }
  return K.sparseView();
}

template <vi::LinearSolver<double> Linear>
void check_linear_solver(double drift) {
  Random random(31);
  for (const int side : {1, 2, 7, 24}) {
    for (const int constraints : {0, side * side / 2}) {
      CAPTURE(side, constraints, drift);
      SparseXd K = saddle_matrix(random, side, constraints, drift);
      Linear solver;
      solver.analyze(K, {.symmetric = drift == 0, .constraints = constraints});
      for (int values = 0; values < 2; ++values) {
        K.coeffs() *= 3;
        REQUIRE(solver.factorize(K));
        const VectorXd x = random.normal_vector(K.cols());
        VectorXd found(K.cols());
        solver.solve(K * x, found, 1e-13);
        CHECK(distance(found, x) < 1e-8);
      }
    }
  }
}

}  // namespace

TEST_CASE("each linear solver recovers a planted solution") {
  check_linear_solver<vi::SimplicialSolver<double>>(0);
  // A drift of 1 leaves one triangle, so that the pattern is not symmetric either.
  for (const double drift : {0.0, 0.5, 1.0}) {
    check_linear_solver<vi::SupernodalSolver<double>>(drift);
    check_linear_solver<vi::KrylovSolver<double>>(drift);
    check_linear_solver<vi::AutomaticSolver<double>>(drift);
  }
}

TEST_CASE("the counted factor is that of elimination by hand") {
  Random random(32);
  const SparseXd K = saddle_matrix(random, 6, 15, 0);
  const vi::detail::Elimination elimination(K, true);
  MatrixXd pattern = MatrixXd::Zero(K.rows(), K.cols());
  for (int j = 0; j < K.cols(); ++j) elimination.for_each_neighbour(j, [&](int i) { pattern(i, j) = 1; });
  for (int j = 0; j < K.cols(); ++j) {
    CHECK(elimination.count(j) == pattern.col(j).tail(K.rows() - j).sum());
    for (int i = j + 1; i < K.cols(); ++i) {
      if (pattern(i, j) != 0) pattern.col(i) = pattern.col(i).cwiseMax(pattern.col(j));
    }
  }
}

TEST_CASE("a zero pivot, an indefinite matrix and the wrong symmetry are reported") {
  const SparseXd singular = mat({{1, 1}, {1, 1}}).sparseView(),
                 indefinite = mat({{1, 2}, {2, 1}}).sparseView();
  const auto check = [&](auto solver, bool pivots) {
    solver.analyze(singular, {});
    if (pivots) CHECK_FALSE(solver.factorize(singular));
    REQUIRE(solver.factorize(indefinite));
    VectorXd x(2);
    solver.solve(vec({1, 0}), x, 1e-9);
    CHECK_FALSE(solver.definite());
  };
  check(vi::SimplicialSolver<double>{}, true);
  check(vi::SupernodalSolver<double>{}, true);
  check(vi::KrylovSolver<double>{}, false);
  CHECK_THROWS_WITH(vi::SimplicialSolver<double>{}.analyze(singular, {.symmetric = false}),
                    mentions("not symmetric"));
}

TEST_CASE("a problem whose factor would be too large is solved without one") {
  Random random(33);
  const int n = 12'000;
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < n; ++i) {
    entries.emplace_back(i, i, 2);
    for (int k = 0; k < 3; ++k) {
      const auto j = static_cast<int>(random.below(n));
      const double value = random.normal();
      entries.emplace_back(i, j, value);
      entries.emplace_back(j, i, -value);
    }
  }
  SparseXd M(n, n);
  M.setFromTriplets(entries.begin(), entries.end());
  const VectorXd split = random.normal_vector(n), x = split.cwiseMax(0);
  const auto result = affine::solve_complementarity(M, x - split - M * x);
  CHECK(result.linear_solver == "BiCGSTAB(2)");
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, x) < 1e-4);
}

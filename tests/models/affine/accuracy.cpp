// What `solved` promises, judged by the true error.
#include "problems.hpp"

TEST_CASE("other units change neither the status nor the answer") {
  Random random(41);
  for (const Kind kind : every_kind) {
    for (int trial = 0; trial < 20; ++trial) {
      CAPTURE(kind, trial);
      const Data data = planted(random, kind, 10, 18), other = rescaled(random, data, 6);
      const auto result = other.solve();
      REQUIRE(result.status == Status::solved);
      const VectorXd x = result.x.cwiseQuotient(other.x).cwiseProduct(data.x), Ax = data.A * x;
      CHECK(distance(Ax, Ax.cwiseMax(data.l).cwiseMin(data.u)) < 1e-6);
      // Any two solutions of a monotone problem have the same (M + Mᵀ)x, and no gap between them.
      CHECK(distance((data.M + data.M.transpose()) * (x - data.x), 0 * x) < 1e-4);
      CHECK(std::abs((x - data.x).dot(data.M * x + data.q)) < 1e-5);
    }
  }
}

TEST_CASE("small data are not solved by zero") {
  Random random(42);
  const auto method = GENERATE(affine::Method::automatic, affine::Method::splitting);
  for (const double size : {1e-5, 1e-12}) {
    const MatrixXd root = size * random_matrix(random, 30, 20), M = root.transpose() * root;
    const VectorXd x = random.normal_vector(20);
    const auto result = Data{M, -M * x, MatrixXd(0, 20), {}, {}}.solve({}, {.method = method});
    CHECK(result.status == Status::solved);
    CHECK(distance(result.x, x) < 1e-6);
  }
}

TEST_CASE("a row with one entry holds exactly, also in a solve that is cut short") {
  Random random(43);
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    const Data data =
        rescaled(random, planted(random, every_kind[static_cast<std::size_t>(trial % 4)], 10, 18), 3);
    const VectorXd Ax = data.A * data.solve({.max_iterations = trial < 8 ? trial : 1000}).x;
    for (Index i = 0; i < Ax.size(); i += 3) {
      // No x need give a product that equals a number, or that lies between two rows that meet.
      Index column = 0;
      data.A.row(i).cwiseAbs().maxCoeff(&column);
      if (data.l(i) == data.u(i) ||
          (data.A(Eigen::seq(0, Ax.size() - 1, 3), column).array() != 0).count() > 1)
        continue;
      CHECK((data.l(i) <= Ax(i) && Ax(i) <= data.u(i)));
    }
  }
}

TEST_CASE("a small residual alone does not end a badly conditioned problem") {
  // The convex fit to a concave arch is the straight line of least squares. Second differences of size 10⁻⁷,
  // which a normwise test would pass, add up to an error of several per cent.
  const int n = 2000;
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i + 2 < n; ++i) {
    for (int k = 0; k < 3; ++k) entries.emplace_back(i, i + k, k == 1 ? -2 : 1);
  }
  SparseXd A(n - 2, n);
  A.setFromTriplets(entries.begin(), entries.end());
  const VectorXd t = VectorXd::LinSpaced(n, -1, 1), arch = 2 + t.array() - t.array().square() / 10;
  const VectorXd line = (t * t.dot(arch) / t.squaredNorm()).array() + arch.mean();
  const auto result = affine::solve(VectorXd::Ones(n).asDiagonal(), -arch, A, VectorXd::Zero(n - 2),
                                    VectorXd::Constant(n - 2, inf));
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, line) < 1e-5);
}

TEST_CASE("the estimate of the error is of the size of the true one, or larger") {
  Random random(44);
  const auto method = GENERATE(affine::Method::barrier, affine::Method::splitting);
  for (int trial = 0; trial < 20; ++trial) {
    CAPTURE(method, trial);
    const Data data = planted(random, Kind::strongly_monotone, 15, 20);
    const auto result = data.solve({.relative_tolerance = 1e-4}, {.polish = false, .method = method});
    REQUIRE(result.status == Status::solved);
    CHECK(result.error_estimate <= 1e-3);
    CHECK(distance(result.x, data.x) <= 20 * result.error_estimate + 1e-12);
  }
}

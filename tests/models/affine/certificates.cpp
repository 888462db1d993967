#include "problems.hpp"

namespace {

/// Mᵀd + Aᵀμ = 0 and qᵀd < h(μ), for a d that no bound stops. An infeasible problem has d = 0.
void check_certificate(const Data& data, const affine::Result<double>& result, Status status) {
  REQUIRE(result.status == status);
  const VectorXd d = status == Status::unbounded ? result.ray : VectorXd::Zero(data.q.size());
  const VectorXd& mu = result.certificate;
  const VectorXd balance = data.M.transpose() * d + data.A.transpose() * mu;
  const VectorXd terms =
      data.M.cwiseAbs().transpose() * d.cwiseAbs() + data.A.cwiseAbs().transpose() * mu.cwiseAbs();
  CHECK((balance.cwiseAbs() - 1e-11 * terms).maxCoeff() <= 0);
  CHECK(data.q.dot(d) < data.support(mu));
  const VectorXd Ad = data.A * d, slack = 1e-11 * (data.A.cwiseAbs() * d.cwiseAbs());
  for (Index i = 0; i < Ad.size(); ++i) {
    if (std::isfinite(data.l(i))) CHECK(Ad(i) >= -slack(i));
    if (std::isfinite(data.u(i))) CHECK(Ad(i) <= slack(i));
  }
  CHECK(result.x.allFinite());
}

/// Adds a row that a positive mix of the lower bounds contradicts by `excess`. For 0 or less, the planted
/// solution stays feasible.
Data contradicted(Random& random, Data data, double excess) {
  data.add_row(random.normal_vector(data.q.size()), 0, inf);
  const VectorXd Ax = data.A * data.x;
  data.l.tail(1) = Ax.tail(1);
  VectorXd mix = random.uniform_vector(Ax.size(), 0.1, 1);
  for (Index i = 0; i < mix.size(); ++i) mix(i) *= std::abs(Ax(i) - data.l(i)) < 1e-9 ? 1 : 0;
  data.add_row(data.A.transpose() * mix, -inf, data.support(mix) - excess);
  return data;
}

}  // namespace

TEST_CASE("infeasible problems end with a Farkas certificate") {
  Random random(11);
  for (const Kind kind : every_kind) {
    for (int trial = 0; trial < 10; ++trial) {
      CAPTURE(kind, trial);
      const Data data = rescaled(random, contradicted(random, planted(random, kind, 10, 15), 1), trial % 2);
      check_certificate(
          data,
          data.solve({}, {.polish = trial < 7,
                          .method = trial % 3 == 0 ? affine::Method::splitting : affine::Method::automatic}),
          Status::infeasible);
    }
  }
  const Data empty_row{mat({{1}}), vec({0}), mat({{0}}), vec({1}), vec({2})};
  check_certificate(empty_row, empty_row.solve(), Status::infeasible);
}

TEST_CASE("unbounded programs end with a ray") {
  Random random(12);
  for (int trial = 0; trial < 20; ++trial) {
    CAPTURE(trial);
    // M has a null space of dimension 7 or more, and 5 rows cannot close it.
    Data data = planted(random, trial % 2 == 0 ? Kind::quadratic : Kind::linear, 14, 5);
    data.q += random.normal_vector(14);
    const auto result = data.solve();
    check_certificate(data, result, Status::unbounded);
    CHECK(result.certificate.isZero(0));
    const VectorXd Ax = data.A * result.x;
    CHECK(distance(Ax, Ax.cwiseMax(data.l).cwiseMin(data.u)) < 1e-7);
  }
}

TEST_CASE("a program with a ray but no feasible point is infeasible") {
  Random random(15);
  const auto method = GENERATE(affine::Method::automatic, affine::Method::splitting);
  for (int trial = 0; trial < 10; ++trial) {
    CAPTURE(method, trial);
    Data data =
        contradicted(random, planted(random, trial % 2 == 0 ? Kind::quadratic : Kind::linear, 8, 10), 0.01);
    // A ninth variable, in no row, whose cost falls without end.
    data.M.conservativeResizeLike(MatrixXd::Zero(9, 9));
    data.A.conservativeResizeLike(MatrixXd::Zero(data.A.rows(), 9));
    data.q.conservativeResizeLike(VectorXd::Constant(9, -100));
    check_certificate(data, data.solve({}, {.method = method}), Status::infeasible);
  }
}

TEST_CASE("a large row does not hide the violation of another") {
  const Data bounds{MatrixXd::Identity(2, 2), vec({0, 0}), mat({{1, 0}, {1, 0}, {0, 1}}),
                    vec({-inf, 1e-4, 1e9}), vec({0, inf, 1e9})};
  check_certificate(bounds, bounds.solve(), Status::infeasible);
  const Data rows{MatrixXd::Identity(3, 3), vec({0, 0, 0}), mat({{1, 1, 0}, {2, 2, 0}, {0, 0, 1}}), bounds.l,
                  bounds.u};
  check_certificate(rows, rows.solve(), Status::infeasible);
}

TEST_CASE("a feasible set on which an asymmetric problem has no solution") {
  // The second row of Mx + q is −x₀ − 1, which is negative for every x ≥ 0.
  const Data data{mat({{0, 1}, {-1, 0}}), vec({1, -1}), MatrixXd::Identity(2, 2), vec({0, 0}),
                  vec({inf, inf})};
  check_certificate(data, data.solve(), Status::unbounded);
}

TEST_CASE("barely feasible, badly scaled problems are solved") {
  Random random(13);
  for (const double room : {1e-3, 1e-9, 0.0}) {
    for (int trial = 0; trial < 12; ++trial) {
      CAPTURE(room, trial);
      const Data tight = contradicted(random, planted(random, Kind::strongly_monotone, 8, 12), -room);
      const Data data = rescaled(random, tight, trial % 4);
      const auto result = data.solve();
      REQUIRE(result.status == Status::solved);
      CHECK(distance(result.x.cwiseQuotient(data.x).cwiseProduct(tight.x), tight.x) < 1e-5);
    }
  }
}

TEST_CASE("a solution that lies far away is not taken for none") {
  const double small = GENERATE(1e-3, 1e-6, 1e-9, 1e-11);
  CAPTURE(small);
  const MatrixXd identity = MatrixXd::Identity(2, 2);
  const Data wedge{identity, vec({0, 0}), mat({{1, -1}, {1, -1 - small}}), vec({1, -inf}), vec({inf, 0})};
  const Data valley{mat({{1, -1}, {-1, 1 + small}}), vec({-1, -1}), identity, vec({0, 0}), vec({inf, inf})};
  const Data faint_row{identity, vec({0, 0}), mat({{small, 1}, {0, 1}}), vec({1, -inf}), vec({inf, 0})};
  const Data far_wall{0 * identity, vec({-1, 0}), mat({{small, 1}, {0, 1}}), vec({-inf, 0}), vec({1, inf})};
  for (const Data& data : {wedge, valley, faint_row, far_wall}) {
    const auto result = data.solve({.max_iterations = 3000});
    CHECK(result.status != Status::infeasible);
    CHECK(result.status != Status::unbounded);
    if (small >= 1e-3) data.check_solved(result);
  }
}

TEST_CASE("a solve after an infeasible or failed one is that of a new solver") {
  Random random(14);
  const Data good = contradicted(random, planted(random, Kind::quadratic, 8, 12), -1);
  VectorXd bad_u = good.u;
  bad_u.tail(1).array() -= 2;
  auto solver = good.solver();
  solver.update_bounds(good.l, bad_u);
  const bool cut_short = GENERATE(false, true);
  CHECK(solver.solve({.max_iterations = cut_short ? 2 : 10'000}).status ==
        (cut_short ? Status::iteration_limit : Status::infeasible));
  solver.update_bounds(good.l, good.u);
  const auto after = solver.solve(), fresh = good.solve();
  good.check_solved(after);
  CHECK(after.x == fresh.x);
  CHECK(after.iterations == fresh.iterations);
}

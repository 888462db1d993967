#include "problems.hpp"

namespace {

Data unit_box(const MatrixXd& M) {
  const Index n = M.rows();
  return {M, VectorXd::Constant(n, -1), MatrixXd::Identity(n, n), VectorXd::Zero(n), VectorXd::Ones(n)};
}

}  // namespace

TEST_CASE("bad data are named") {
  const auto refused = [](void (*spoil)(Data&), const char* message) {
    Data data = unit_box(MatrixXd::Identity(2, 2));
    spoil(data);
    CHECK_THROWS_AS(data.solver(), std::invalid_argument);
    CHECK_THROWS_WITH(data.solver(), mentions(message));
  };
  refused([](Data& data) { data.M = MatrixXd::Ones(2, 3); }, "M is 2 by 3");
  refused([](Data& data) { data = unit_box({}); }, "the size of M is 0");
  refused([](Data& data) { data.q = vec({1}); }, "q has size 1");
  refused([](Data& data) { data.A = MatrixXd::Ones(2, 3); }, "A has size 3");
  refused([](Data& data) { data.u = vec({1}); }, "u has size 1");
  refused([](Data& data) { data.M(1, 0) = std::nan(""); }, "M(1, 0) is nan");
  refused([](Data& data) { data.A(0, 1) = inf; }, "A(0, 1) is inf");
  refused([](Data& data) { data.q(1) = -inf; }, "q(1) is -inf");
  refused([](Data& data) { data.l(1) = std::nan(""); }, "l(1) is nan");
  refused([](Data& data) { data.l(1) = 2; }, "l(1) is 2, but must be at most u(1)");
  refused([](Data& data) { data.u(0) = -inf; }, "u(0) is -inf");
  CHECK_THROWS_WITH(unit_box(mat({{1}})).solver({.acceleration = -1}), mentions("acceleration is -1"));
}

TEST_CASE("a clearly non-monotone M is refused, and a rounded singular one is not") {
  for (const MatrixXd& M : {mat({{1, 0}, {0, -1e-3}}), mat({{1, 2}, {2, 1}}), mat({{0, 1}, {1, 0}}),
                            mat({{1, 1001.1}, {-999, 1}}), mat({{1e6, 1.1e3}, {1.1e3, 1}}),
                            mat({{1, -0.6, -0.6}, {-0.6, 1, -0.6}, {-0.6, -0.6, 1}})}) {
    CAPTURE(M);
    CHECK_THROWS_WITH(unit_box(M).solver(), mentions("not monotone"));
  }
  const Data rounded = unit_box(mat({{0.111111, 0.333334}, {0.333334, 1}}));
  rounded.check_solved(rounded.solve());
}

TEST_CASE("one triangle is never read by a guess") {
  const Data upper = unit_box(mat({{4, 2}, {0, 4}})), lower = unit_box(upper.M.transpose());
  for (const Data& data : {upper, lower}) {
    CHECK_THROWS_WITH(data.solver(), mentions("only one side of its diagonal"));
    CHECK(distance(data.solve({}, {.triangle = affine::Triangle::mirror}).x, vec({1, 1}) / 6) < 1e-5);
  }
  CHECK(distance(upper.solve({}, {.triangle = affine::Triangle::as_given}).x, vec({1, 2}) / 8) < 1e-5);
  const auto program = affine::solve_quadratic_program(
      upper.M, upper.q, upper.A, upper.l, upper.u, {.triangle = affine::Triangle::as_given}, vi::Options{});
  CHECK(distance(program.x, vec({1, 1}) / 5) < 1e-5);
}

TEST_CASE("a refused update changes nothing") {
  const Data data = unit_box(mat({{4, 1}, {-1, 4}}));
  auto solver = data.solver();
  CHECK_THROWS_WITH(solver.update_q(vec({1, inf})), mentions("q(1)"));
  CHECK_THROWS_WITH(solver.update_bounds(vec({0, 3}), vec({1, 1})), mentions("l(1)"));
  CHECK_THROWS_WITH(solver.update_matrices(mat({{1, 3}, {3, 1}}), data.A), mentions("not monotone"));
  CHECK_THROWS_WITH(solver.update_matrices(data.M, mat({{1, 1}})), mentions("A has size 1"));
  CHECK_THROWS_WITH(solver.warm_start(vec({0, 0}), vec({0})), mentions("lambda has size 1"));
  CHECK(solver.solve().x == data.solve().x);
}

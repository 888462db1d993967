// The small algorithms that the test of accuracy rests on.
#include "solvers/support.hpp"

TEST_CASE("GMRES solves a system in as many steps as it has unknowns") {
  Random random(3);
  const MatrixXd K = random_definite(random, 7, 0.1) + random_matrix(random, 7, 7) / 4;
  const VectorXd answer = random.normal_vector(7);
  vi::detail::Gmres<double> gmres(7, 2);
  gmres.start(K * answer);
  while (!gmres.exhausted()) gmres.step(K * gmres.direction());
  VectorXd x(7);
  gmres.solution(x);
  CHECK(distance(x, answer) < 1e-10);
}

TEST_CASE("the LU by panels pivots, and can be interrupted") {
  const Index order = GENERATE(1, 5, 33, 150);
  Random random(4);
  MatrixXd K = random_matrix(random, order, order);
  if (order > 1) K.diagonal().setZero();
  const VectorXd answer = random.normal_vector(order);
  vi::detail::DenseLu<double> lu;
  lu.matrix = K;
  REQUIRE(lu.factorise([] { return false; }));
  VectorXd x = K * answer;
  lu.solve_in_place(x);
  CHECK(distance(x, answer) < 1e-9);
  lu.matrix = K;
  if (order > 100) CHECK_FALSE(lu.factorise([] { return true; }));
}

TEST_CASE("a box is recognised from its projection, and no other set is") {
  using Bounds = vi::detail::Bounds<double>;
  const vi::Box box{vec({-1, 0, -HUGE_VAL}), vec({1e7, HUGE_VAL, 3})};
  const Bounds bounds(3, false, [&](VectorXd& x) { box.project(x); });
  CHECK(bounds.is_box());
  CHECK(bounds.clamp(0, 1e9) == 1e7);
  CHECK(bounds.clamp(1, -1) == 0);
  CHECK(bounds.clamp(2, -1e40) == -1e40);
  CHECK_FALSE(Bounds(3, false, [](VectorXd& x) { vi::Ball{VectorXd::Zero(3), 1e12}.project(x); }).is_box());
  CHECK_FALSE(Bounds(3, false, [](VectorXd& x) { vi::Simplex{}.project(x); }).is_box());
}

TEST_CASE("a sparse factorisation is dropped once its deadline has passed") {
  Random random(5);
  const SparseMatrix K = random_definite(random, 100, 1).sparseView();
  vi::SupernodalSolver<double> solver;
  solver.analyze(K, {});
  CHECK(solver.factorize(K));
  solver.set_deadline({std::chrono::steady_clock::time_point::min()});
  CHECK_FALSE(solver.factorize(K));
}

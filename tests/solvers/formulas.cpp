// On affine operators over the whole space, each method's step can be written out with dense matrices.
#include "solvers/support.hpp"

namespace {

struct Linear {
  explicit Linear(const Instance& problem)
      : M(problem.x.f.M),
        N(problem.y.f.M),
        A(problem.x.A),
        B(problem.y.A),
        q(problem.x.f.q),
        r(problem.y.f.q),
        b(problem.b) {}

  VectorXd c(const Point& w) const { return A * w.x + B * w.y - b; }

  MatrixXd M, N, A, B;
  VectorXd q, r, b;
};

Point random_start() {
  Random random(7);
  return {random.normal_vector(6), random.normal_vector(4), random.normal_vector(3)};
}

vi::Penalty<> penalty_of_shape(int shape) {
  Random random(5);
  if (shape == 0) return 0.7;
  if (shape == 1) return vi::block_penalty(vec({0.5, 2}), {1, 2});
  if (shape == 2) return vi::diagonal_penalty(vec({0.5, 2, 1.2}));
  return vi::full_penalty(random_definite(random, 3, 0.2));
}

constexpr vi::AutomaticSubVi exact{.exact = true};

}  // namespace

TEST_CASE("alternating directions takes the steps of its formulas, with each shape of H") {
  const Instance problem({.shape = Shape::free});
  const Linear p(problem);
  const double gamma = GENERATE(0.4, 1.0, 1.6);
  vi::Madm solver{erased(problem), vi::SelfAdaptivePenalty{0.5}, exact, exact, {.gamma = gamma}};
  solver.set_penalty(penalty_of_shape(GENERATE(0, 1, 2, 3)));
  Point w = random_start();
  solver.warm_start(w);
  for (int k = 0; k < 6; ++k) {
    const MatrixXd H = dense(solver.splitting().penalty()), HA = H * p.A, HB = H * p.B;
    w.x = solve_dense(p.M + p.A.transpose() * HA,
                      p.A.transpose() * w.lambda - HA.transpose() * (p.B * w.y - p.b) - p.q);
    w.y = solve_dense(p.N + p.B.transpose() * HB,
                      p.B.transpose() * w.lambda - HB.transpose() * (p.A * w.x - p.b) - p.r);
    w.lambda -= gamma * (H * p.c(w));
    solver.solve({.max_iterations = 1});
    CHECK(distance(point_of(solver.splitting()), w) < 1e-10);
  }
}

TEST_CASE("a rule sees the residuals of the paper") {
  struct Recorder {
    double propose(const vi::BlockState<double>& block) const { return (*seen = block).penalty; }
    vi::BlockState<double>* seen;
  };
  const Instance problem({.bend = 1});
  vi::BlockState<double> seen;
  vi::Madm solver{erased(problem), Recorder{&seen}, exact, exact};
  solver.solve({.max_iterations = 2});
  const Point w = point_of(solver.splitting());
  CHECK(seen.iteration == 2);
  CHECK(seen.stationarity == Approx(problem.x.residual(w.x, w.lambda).norm()));
  CHECK(seen.coupling == Approx(problem.coupling(w).norm()));
}

TEST_CASE("co-coercive descent takes the steps of its formulas") {
  const Instance problem({.bend = 1});
  const Linear p(problem);
  const double mu = 0.02, beta = 0.05, gamma = 1.3;
  vi::CocoerciveDescent solver{erased(problem), {.modulus = mu, .beta = beta, .gamma = gamma}};
  solver.warm_start(random_start());
  Point w = point_of(solver.state());
  for (int k = 0; k < 6; ++k) {
    const VectorXd c = p.c(w), price = w.lambda - beta * c;
    VectorXd r1 = w.x - beta * (problem.x.f.at(w.x) - p.A.transpose() * price);
    VectorXd r2 = w.y - beta * (problem.y.f.at(w.y) - p.B.transpose() * price);
    problem.x.project(r1);
    problem.y.project(r2);
    r1 = w.x - r1;
    r2 = w.y - r2;
    const VectorXd u = p.A * r1 + p.B * r2, r3 = beta * c, d3 = r3 - beta * u;
    const VectorXd d1 = r1 + beta * beta * (p.A.transpose() * u),
                   d2 = r2 + beta * beta * (p.B.transpose() * u);
    const double rho = (1 - beta / (4 * mu)) * (r1.dot(r1) + r2.dot(r2) + r3.dot(r3)) /
                       (d1.dot(d1) + d2.dot(d2) + d3.dot(d3));
    w = {w.x - gamma * rho * d1, w.y - gamma * rho * d2, w.lambda - gamma * rho * d3};
    problem.x.project(w.x);
    problem.y.project(w.y);
    solver.solve({.max_iterations = 1});
    CHECK(distance(point_of(solver.state()), w) < 1e-13);
  }
}

TEST_CASE("proximal decomposition takes the steps of its formulas, exactly and with one projection") {
  using vi::Correction;
  const Instance problem({.shape = Shape::free});
  const Linear p(problem);
  const auto correction =
      GENERATE(Correction::projected, Correction::relaxed, Correction::unit, Correction::none);
  Random random(3);
  const vi::ProximalSettings<> settings{.H = penalty_of_shape(GENERATE(0, 2, 3)),
                                        .R = vi::full_penalty(random_definite(random, 6, 40)),
                                        .correction = correction,
                                        .gamma = 1.4};
  // The x block is exact, and the y block projects once unless there is no correction.
  const auto follow = [&](auto solver, bool projects) {
    Point w = random_start();
    solver.warm_start(w);
    for (int k = 0; k < 6; ++k) {
      solver.solve({.max_iterations = 1});
      const MatrixXd H = dense(solver.state().H()), R = dense(solver.state().R()),
                     S = dense(solver.state().S());
      const VectorXd price = w.lambda - H * p.c(w), pull = p.B.transpose() * price - p.r;
      Point predicted{solve_dense(p.M + R, R * w.x + p.A.transpose() * price - p.q),
                      solve_dense(p.N + S, S * w.y + pull)};
      if (projects) predicted.y = w.y - (p.N * w.y - pull) / S(0, 0);
      const VectorXd c = p.c(predicted), ex = w.x - predicted.x, ey = w.y - predicted.y;
      predicted.lambda = w.lambda - H * c;
      CHECK(distance(point_of(solver.state()), predicted) < 1e-10);

      const VectorXd dy = ey - (projects ? 1 / S(0, 0) : 0) * (p.N * ey);
      const double phi = c.dot(H * (p.A * ex + p.B * ey)) + square(ex, R) + ey.dot(S * dy) + square(c, H);
      const double alpha = phi / (square(ex, R) + square(dy, S) + square(c, H));
      const double length =
          correction == Correction::unit || correction == Correction::none ? 1 : 1.4 * alpha;
      w = {w.x - length * ex, w.y - length * dy, w.lambda - length * (H * c)};
      CHECK(distance(solver.state().center(), w) < 1e-10);
    }
  };
  follow(vi::ProximalDecomposition{erased(problem), exact, exact, settings}, false);
  if (correction != Correction::none)
    follow(vi::ProximalDecomposition{erased(problem), exact, vi::OneProjection{}, settings}, true);
}

TEST_CASE("Chen-Teboulle has H = βI and R = S = I/β, with β under the paper's bound") {
  AnyProblem problem = erased(Instance({.x_size = 3, .slack = true}));
  problem.x_block().map = MatrixXd{{3, 0, 0}, {0, 0, -4}, {0, 1, 0}}.sparseView();
  const vi::ChenTeboulle solver{problem};
  const double beta = solver.state().H().values()(0);
  CHECK(beta == Approx(0.95 / (2 * 4)).epsilon(1e-3));
  CHECK(solver.state().R().values()(0) == Approx(1 / beta));
  CHECK(solver.state().S().values()(0) == Approx(1 / beta));
  CHECK_THROWS_WITH((vi::ChenTeboulle{problem, {.beta = 0.13}}), mentions("beta is 0.13"));
}

TEST_CASE("each paper's own test ends the run, and is not taken for solved") {
  const Instance problem({.floor = 0.5, .bend = 1});
  const vi::Options options{.paper_tolerance = 1e-4};
  std::vector<double> measures;
  Point last;
  const auto check_ending = [&](const Result& result) {
    CHECK(result.status == Status::stopped);
    CHECK(measures.back() <= 1e-4);
    CHECK(
        std::all_of(measures.begin() + 1, measures.end() - 1, [](double measure) { return measure > 1e-4; }));
  };
  SECTION("ADM") {
    check_ending(vi::Adm{erased(problem)}.solve(options, [&](const auto& now) {
      const Point w = point_of(now.state);
      if (now.iterations == 0) last = w;
      measures.push_back(problem.coupling(w).squaredNorm() + (problem.y.A * (w.y - last.y)).squaredNorm());
      last = w;
    }));
  }
  SECTION("MADM") {
    check_ending(vi::Madm{erased(problem)}.solve(
        options, [&](const auto& now) { measures.push_back(problem.residual(point_of(now.state))); }));
  }
  SECTION("proximal decomposition") {
    check_ending(vi::ProximalDecomposition{erased(problem)}.solve(options, [&](const auto& now) {
      measures.push_back(now.iterations > 0 ? distance(last, point_of(now.state)) : 1);
      last = now.state.center();
    }));
  }
}

TEST_CASE("an inexact prediction solves its sub-VI exactly, once its error ξ is counted") {
  const Instance problem({.x_size = 12, .y_size = 10, .bend = 1, .shape = Shape::free});
  vi::ProximalDecomposition solver{erased(problem), {.correction = vi::Correction::unit}};
  double largest_error = 0;
  for (int k = 0; k < 6; ++k) {
    const Point w = solver.state().center();
    solver.solve({.max_iterations = 1});
    // The unit step is w⁺ = w̃ + ξ.
    const auto& state = solver.state();
    const VectorXd pull = problem.x.A.transpose() * (w.lambda - dense(state.H()) * problem.coupling(w));
    CHECK(distance(problem.x.f.at(state.x()) + dense(state.R()) * (state.center().x - w.x), pull) < 1e-12);
    largest_error = std::max(largest_error, distance(state.center().x, state.x()));
  }
  CHECK(largest_error > 1e-4);
}

// The inequalities behind the convergence proofs hold at each iteration, until steps are so short that
// rounding takes over.
#include "solvers/support.hpp"

namespace {

Instance hard_instance() {
  Recipe recipe =
      GENERATE(Recipe{.skew = 3}, Recipe{.bend = 4, .degenerate = true},
               Recipe{.cubic = 0.5, .dependent_rows = true}, Recipe{.bend = 1, .shape = Shape::ball});
  recipe.seed = GENERATE(11U, 12U);
  return Instance(recipe);
}

struct Snapshot {
  Point w;
  /// The penalty of the step that follows, and the allowance of the step before.
  MatrixXd H;
  double allowance;
};

template <class Solver>
std::vector<Snapshot> trace(Solver solver) {
  std::vector<Snapshot> steps;
  do {
    steps.push_back({point_of(solver.splitting()), dense(solver.splitting().penalty()), solver.allowance()});
    solver.solve({.absolute_tolerance = 0, .max_iterations = 1});
  } while (steps.size() < 60 && distance(steps.back().w, point_of(solver.splitting())) > 1e-4);
  REQUIRE(steps.size() > 3);
  return steps;
}

VectorXd stacked(const Point& w) {
  return (VectorXd(w.x.size() + w.y.size() + w.lambda.size()) << w.x, w.y, w.lambda).finished();
}

constexpr vi::AutomaticSubVi to_rounding{.exact = true};
constexpr double rounding = 1e-10;

}  // namespace

TEST_CASE("ADM contracts under a rising, a falling and a fixed penalty") {
  const Instance problem = hard_instance();
  const double gamma = GENERATE(0.5, 1.0, 1.6), factor = GENERATE(0.9, 1.0, 1.1);
  const auto steps = trace(vi::Adm{erased(problem),
                                   vi::MonotonePenalty{factor, std::pow(factor, 10)},
                                   to_rounding,
                                   to_rounding,
                                   {.gamma = gamma}});
  const double s = gamma <= 1 ? gamma * (1 - gamma) : gamma - 1,
               t = gamma <= 1 ? gamma : 1 + gamma - gamma * gamma;
  const auto B_square = [&](const VectorXd& y) { return (problem.y.A * y).squaredNorm(); };
  for (std::size_t k = 1; k + 1 < steps.size(); ++k) {
    const Point &w = steps[k].w, &next = steps[k + 1].w;
    const double before = std::pow(steps[k - 1].H(0, 0), 2), now = std::pow(steps[k].H(0, 0), 2);
    const auto energy = [&](const Point& at, double beta_square) {
      return (at.lambda - problem.solution.lambda).squaredNorm() +
             gamma * now * B_square(at.y - problem.solution.y) +
             s * beta_square * problem.coupling(at).squaredNorm();
    };
    const double gain = t * now * (problem.coupling(next).squaredNorm() + gamma * B_square(w.y - next.y));
    REQUIRE(energy(next, now) <= energy(w, before) - gain + rounding);
  }
}

TEST_CASE("MADM contracts up to its allowance, which holds even a wild rule") {
  struct Wild {
    static double allowance(Index iteration) { return 1 / static_cast<double>(iteration * iteration); }
    static double propose(const vi::BlockState<double>& block) {
      return (block.iteration + block.block) % 3 == 0 ? 1e9 : -1;
    }
  };
  const Instance problem = hard_instance();
  const double gamma = GENERATE(0.6, 1.0, 1.4), room = 1 + gamma - gamma * gamma, T = 2 - room / 3;
  const auto with_blocks = [&](auto rule) {
    vi::Madm solver{erased(problem), rule, to_rounding, to_rounding, {.gamma = gamma}};
    solver.set_penalty(vi::block_penalty(vec({0.05, 8}), {2, 1}));
    return trace(std::move(solver));
  };
  const auto steps = gamma == 1 ? with_blocks(vi::SelfAdaptivePenalty{0.5}) : with_blocks(Wild{});
  const auto V = [&](std::size_t k) {
    const auto& [w, H, allowance] = steps[k];
    const VectorXd miss = w.lambda - problem.solution.lambda;
    return miss.dot(solve_dense(H, miss)) + gamma * square(problem.y.A * (w.y - problem.solution.y), H) +
           gamma * (T - gamma) * square(problem.coupling(w), steps[k - 1].H);
  };
  int checked = 0;
  for (std::size_t k = 1; k + 1 < steps.size(); ++k) {
    const double eta = steps[k + 1].allowance;
    const Eigen::ArrayXd ratio = steps[k + 1].H.diagonal().cwiseQuotient(steps[k].H.diagonal());
    REQUIRE(ratio.max(1 / ratio).maxCoeff() <= 1 + eta + rounding);
    if (steps[k].allowance * (1 - gamma) * (1 - gamma) / (T - gamma) >= room / 15) continue;
    const double moved = square(problem.coupling(steps[k + 1].w), steps[k].H) +
                         square(problem.y.A * (steps[k].w.y - steps[k + 1].w.y), steps[k].H);
    REQUIRE(V(k + 1) <= (1 + eta) * V(k) - gamma * (2 - T) * moved + rounding);
    ++checked;
  }
  CHECK(checked > 0);
}

TEST_CASE("co-coercive descent moves along a descent direction and contracts") {
  Recipe recipe{
      .floor = 1, .bend = 1, .shape = GENERATE(Shape::box, Shape::simplex), .seed = GENERATE(1U, 2U, 3U)};
  const Instance problem(recipe);
  // A slope of at least 1 and at most L gives the modulus 1/L².
  const double mu = 1 / std::pow(1 + std::max(problem.x.f.M.norm(), problem.y.f.M.norm()), 2);
  const double beta = GENERATE(0.5, 3.5) * mu, gamma = GENERATE(0.7, 1.9), kappa = 1 - beta / (4 * mu);
  vi::CocoerciveDescent solver{erased(problem), {.modulus = mu, .beta = beta, .gamma = gamma}};
  const Instance stretched = problem.scaled(beta, 1);
  for (int k = 0; k < 50; ++k) {
    const Point w = point_of(solver.state());
    const VectorXd c = problem.coupling(w), pull = beta * (w.lambda - beta * c);
    const Point r{stretched.x.residual(w.x, pull), stretched.y.residual(w.y, pull), beta * c};
    const VectorXd u = beta * (problem.x.A * r.x + problem.y.A * r.y);
    const VectorXd d = stacked(r) + stacked({beta * (problem.x.A.transpose() * u),
                                             beta * (problem.y.A.transpose() * u), -u});
    const VectorXd miss = stacked(w) - stacked(problem.solution);
    const double gain = kappa * stacked(r).squaredNorm();
    solver.solve({.max_iterations = 1});
    REQUIRE(miss.dot(d) >= gain);
    REQUIRE((stacked(point_of(solver.state())) - stacked(problem.solution)).squaredNorm() <=
            miss.squaredNorm() - gamma * (2 - gamma) * gain * gain / d.squaredNorm() + rounding);
  }
}

TEST_CASE("proximal decomposition contracts in the norm of G, with exact and inexact predictions") {
  const Instance problem = hard_instance();
  const int shape = GENERATE(0, 1, 2);
  Random random(2);
  vi::ProximalSettings<> settings{
      .H = 0.3, .correction = GENERATE(vi::Correction::projected, vi::Correction::relaxed), .gamma = 1.5};
  if (shape == 1) settings.R = vi::diagonal_penalty(random.uniform_vector(6, 5, 9));
  if (shape == 2) settings.R = vi::full_penalty(random_definite(random, 6, 5));

  const auto follow = [&](auto solver) {
    const auto& state = solver.state();
    for (int k = 0; k < 25; ++k) {
      const VectorXd w = stacked(state.center()), miss = w - stacked(problem.solution);
      solver.solve({.absolute_tolerance = 0, .max_iterations = 1});
      const VectorXd step = w - stacked(state.center());
      if (step.norm() < 1e-4) break;
      MatrixXd G = MatrixXd::Identity(13, 13) / 0.3;
      G.topLeftCorner(6, 6) = dense(state.R());
      G.block(6, 6, 4, 4) = dense(state.S());
      REQUIRE(state.alpha() > 0.5);
      REQUIRE(square(miss - step, G) <=
              square(miss, G) - 1.5 * (2 - 1.5) * state.alpha() * state.phi() + rounding);
      if (settings.correction == vi::Correction::relaxed)
        REQUIRE(miss.dot(G * step) / (1.5 * state.alpha()) >= state.phi() - rounding);
    }
  };
  follow(vi::ProximalDecomposition{erased(problem), to_rounding, to_rounding, settings});
  follow(vi::ProximalDecomposition{erased(problem), settings});
  follow(vi::ProximalDecomposition{erased(problem), vi::AutomaticSubVi{}, vi::OneProjection{}, settings});
}

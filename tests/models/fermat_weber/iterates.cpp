// The fused sweep against the generic path, and against the papers' own tests.
#include "support.hpp"

#include <variant>

#include "splitvi/maps/identity.hpp"
#include "splitvi/operators/sum_of_norms.hpp"
#include "splitvi/operators/zero_operator.hpp"
#include "splitvi/penalties/kontogiorgis_meyer_penalty.hpp"
#include "splitvi/penalties/monotone_penalty.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/whole_space.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"

namespace {

/// One of the papers' rules, so that each path is compiled once.
struct PaperRule {
  std::variant<vi::FixedPenalty, vi::MonotonePenalty, vi::KontogiorgisMeyerPenalty, vi::SelfAdaptivePenalty>
      rule;

  bool due(Index k) const { return rule.index() != 2 || vi::KontogiorgisMeyerPenalty::due(k); }

  double propose(const vi::BlockState<double>& block) const {
    return std::visit([&](const auto& chosen) { return chosen.propose(block); }, rule);
  }
};

/// The rows one after another.
VectorXd stacked(const MatrixXd& rows) { return rows.transpose().reshaped(); }

/// x_i − y = −b_i with y in a box, at the paper's start.
auto generic_solver(const Instance& problem, const vi::Box<>& box, const VectorXd& betas,
                    const PaperRule& rule, double gamma) {
  const Index l = problem.points.rows(), n = problem.points.cols();
  const VectorXd b = -stacked(problem.points);
  vi::Madm solver{
      vi::Problem{vi::Block{vi::SumOfNorms{problem.weights, n}, vi::WholeSpace{}, vi::Identity{l * n}},
                  vi::Block{vi::ZeroOperator{}, vi::Box{box}, vi::StackedIdentity{n, l, -1}}, VectorXd(b)},
      rule,
      vi::ResolventSubVi{},
      vi::ResolventSubVi{},
      {.gamma = gamma}};
  solver.set_penalty(vi::block_penalty(betas, n));
  return solver;
}

/// A ceiling on all coordinates but the first. Were y to rest, a rule would compare two rounding errors.
vi::Box<> below(Index n, double ceiling) {
  const VectorXd lower = VectorXd::Constant(n, -HUGE_VAL);
  VectorXd upper = VectorXd::Constant(n, ceiling);
  upper(0) = HUGE_VAL;
  return {lower, upper};
}

fw::Splitting<> from_zero(const Instance& problem, double beta) {
  fw::Splitting splitting{problem.points, problem.weights};
  splitting.start_at_zero(beta);
  return splitting;
}

}  // namespace

TEST_CASE("the fused sweep gives the iterates of the generic path") {
  const Index n = GENERATE(1, 2, 5, 35);
  const double gamma = GENERATE(1.0, 1.6);
  const PaperRule rule =
      GENERATE(PaperRule{vi::FixedPenalty{}}, PaperRule{vi::MonotonePenalty{0.9, 0.2}},
               PaperRule{vi::KontogiorgisMeyerPenalty{0.3}}, PaperRule{vi::SelfAdaptivePenalty{}});
  const bool confined = GENERATE(false, true);
  CAPTURE(n, gamma, rule.rule.index(), confined);
  Instance problem = paper_instance(45, n, 7);
  problem.weights(3) = GENERATE(1, 500);  // The second makes x_3 zero.
  const VectorXd betas = Random(1).uniform_vector(45, 0.01, 2);
  const vi::Box box = below(n, confined ? 50 : HUGE_VAL);

  auto generic = generic_solver(problem, box, betas, rule, gamma);
  fw::Splitting splitting{problem.points, problem.weights};
  splitting.start_at_zero(betas);
  if (confined) splitting.confine(box);
  vi::Madm fused{std::move(splitting), rule, {.gamma = gamma}};

  double worst = 0;
  const vi::Options one_step{.absolute_tolerance = 0, .max_iterations = 1};
  for (int k = 0; k < 25; ++k) {
    generic.solve(one_step);
    fused.solve(one_step);
    const auto& expected = generic.splitting();
    for (const double difference : {distance(fused.splitting().y(), expected.y()),
                                    distance(stacked(fused.splitting().lambda()), expected.lambda()),
                                    distance(fused.splitting().penalties(), expected.penalty().values())}) {
      if (!(difference <= worst)) worst = difference;
    }
  }
  CHECK(worst <= 1e-10);
}

TEST_CASE("MADM's paper test ends both paths at the same iteration and natural residual") {
  const Instance problem = paper_instance(25, GENERATE(2, 8), 1);
  const PaperRule rule{vi::SelfAdaptivePenalty{}};
  const vi::Box box = below(problem.points.cols(), HUGE_VAL);
  const vi::Options options{.absolute_tolerance = 1e-6, .paper_tolerance = 1e-6};
  const auto generic = generic_solver(problem, box, VectorXd::Ones(25), rule, 1).solve(options);
  const auto fused = vi::Madm{from_zero(problem, 1), rule}.solve(options);
  CHECK(fused.status == Status::solved);
  CHECK(fused.iterations == generic.iterations);
  CHECK(fused.residual == Approx(generic.residual).epsilon(1e-5));
  check_claims(problem, fused, reference::optimum(problem));
}

TEST_CASE("ADM's paper test ends the run when the coupling and the change of y are first small") {
  const Instance problem = paper_instance(25, 4, 1);
  const double beta = 0.1, epsilon = 1e-6;
  // With γ = 1, c⁺ = (λ − λ⁺)/β.
  vi::Adm stepped{from_zero(problem, beta)};
  MatrixXd lambda = MatrixXd::Zero(25, 4);
  VectorXd y = VectorXd::Zero(4);
  Index expected = 0;
  for (double change = HUGE_VAL; change > epsilon; ++expected) {
    stepped.solve({.max_iterations = 1});
    const fw::Splitting<>& now = stepped.splitting();
    change = (lambda - now.lambda()).squaredNorm() / (beta * beta) + 25 * (y - now.y()).squaredNorm();
    lambda = now.lambda();
    y = now.y();
  }
  const auto result = vi::Adm{from_zero(problem, beta)}.solve({.paper_tolerance = epsilon});
  CHECK(result.iterations == expected);
  CHECK(result.status == Status::stopped);
}

TEST_CASE("from the curvature start, the first iteration is a Weiszfeld step") {
  const auto [points, weights] = paper_instance(30, 3, 4);
  const auto centre_of = [&b = points](const VectorXd& a) -> VectorXd {
    return b.transpose().lazyProduct(a) / a.sum();
  };
  const VectorXd pulls =
      weights.cwiseQuotient((points.rowwise() - centre_of(weights).transpose()).rowwise().norm());
  vi::Madm solver{fw::Splitting{points, weights}, vi::CurvaturePenalty{}};
  solver.solve({.max_iterations = 1});
  CHECK(distance(solver.splitting().y(), centre_of(pulls)) <= 1e-12);

  const VectorXd slopes =
      weights.cwiseQuotient((points.rowwise() - centre_of(pulls).transpose()).rowwise().norm());
  CHECK(distance(solver.splitting().penalties(), slopes) <= 1e-14);
}

TEST_CASE("the curvature rule, and a normalised self-adaptive one, do not depend on units") {
  const Instance problem = paper_instance(50, 2, 2), scaled{1e4 * problem.points, 1e-3 * problem.weights};
  const auto iterations = [](const Instance& instance, const auto& rule, bool normalised) {
    fw::Splitting splitting{instance.points, instance.weights};
    if (normalised) splitting.normalize();
    const auto result = vi::Madm{std::move(splitting), rule}.solve();
    CHECK(result.status == Status::solved);
    return result.iterations;
  };
  const PaperRule adaptive{vi::SelfAdaptivePenalty{}};
  CHECK(iterations(scaled, vi::CurvaturePenalty{}, false) ==
        iterations(problem, vi::CurvaturePenalty{}, false));
  CHECK(iterations(scaled, adaptive, true) == iterations(problem, adaptive, true));
}

TEST_CASE("a bad first penalty or curvature setting is an error") {
  fw::Splitting splitting{MatrixXd{{0, 0}, {1, 1}}};
  CHECK_THROWS_WITH(splitting.start_at_zero(0.0), mentions("beta0 is 0"));
  CHECK_THROWS_WITH(splitting.start_at_mean(vec({1})), mentions("beta0 has size 1"));
  CHECK_THROWS_WITH(splitting.start_at_mean(vec({1, -1})), mentions("beta0 in row 1 is -1"));
  CHECK_THROWS_WITH(vi::CurvaturePenalty(-1), mentions("refreshes is -1"));
  CHECK_THROWS_WITH(vi::CurvaturePenalty(1, 0), mentions("period is 0"));
  CHECK_THROWS_WITH(vi::CurvaturePenalty(1, 1, 0.5), mentions("reach is 0.5"));
}

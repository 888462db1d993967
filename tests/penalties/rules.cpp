#include "splitvi/penalties/curvature_penalty.hpp"
#include "splitvi/penalties/kontogiorgis_meyer_penalty.hpp"
#include "splitvi/penalties/monotone_penalty.hpp"
#include "splitvi/penalties/penalty.hpp"
#include "splitvi/penalties/self_adaptive_penalty.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace {

/// β after some iterations in which p, q and the curvature stay as given.
template <class Rule>
double penalty_after(Index iterations, Rule rule, double beta, double p = 1, double q = 1,
                     double curvature = 0, double budget = 1500) {
  vi::PenaltyControl<double, Rule> control(rule, budget);
  control.reset(1);
  for (Index k = 0; k < iterations; ++k) {
    control.advance();
    if (control.due()) beta = control.next(0, beta, p, q, curvature);
  }
  return beta;
}

}  // namespace

TEST_CASE("the self-adaptive rule follows the larger residual, under the paper's allowance") {
  const vi::SelfAdaptivePenalty rule;
  CHECK(penalty_after(3, rule, 1, 0.09, 1) == 8);
  CHECK(penalty_after(3, rule, 1, 1, 0.09) == 0.125);
  CHECK(penalty_after(3, rule, 1, 0.11, 1) == 1);
  CHECK(penalty_after(103, rule, 1, 0, 1) == Approx(std::pow(2, 101) * (1 + 1.0 / 4) * (1 + 1.0 / 9)));
}

TEST_CASE("the monotone, Kontogiorgis-Meyer and curvature rules follow their formulas") {
  CHECK(penalty_after(2, vi::MonotonePenalty{3, 20}, 1) == Approx(9));
  CHECK(penalty_after(9, vi::MonotonePenalty{3, 20}, 1) == 20);
  CHECK(penalty_after(9, vi::MonotonePenalty{0.5, 0.1}, 1) == 0.1);
  CHECK(penalty_after(29, vi::KontogiorgisMeyerPenalty{2}, 1) == Approx(1.05 * 1.05));
  CHECK(penalty_after(29, vi::KontogiorgisMeyerPenalty{2}, 3) == Approx(3 * 0.98 * 0.98));
  CHECK(penalty_after(999, vi::KontogiorgisMeyerPenalty{2}, 3) == 2);
  CHECK(penalty_after(2, vi::CurvaturePenalty{}, 1, 1, 1, 500) == Approx(100));
  CHECK(penalty_after(3, vi::CurvaturePenalty{}, 1, 1, 1, 500) == 500);
}

TEST_CASE("a rule cannot outspend the budget, whatever schedule it brings") {
  struct Greedy {
    static double allowance(Index /*iteration*/) { return 1; }
    double propose(const vi::BlockState<double>& /*block*/) const { return proposal; }
    double proposal;
  };
  CHECK(penalty_after(1000, Greedy{INFINITY}, 1, 1, 1, 0, 5) == Approx(std::exp(5)));
  CHECK(penalty_after(1000, Greedy{-1}, 1, 1, 1, 0, 5) == Approx(std::exp(-5)));
  CHECK(penalty_after(1000, Greedy{NAN}, 1) == 1);
}

TEST_CASE("each shape of penalty acts as its matrix") {
  const auto check = [](vi::Penalty<> H, const MatrixXd& matrix) {
    const VectorXd v = vec({1, -2, 4});
    VectorXd image(3), back(3);
    H.fit("H", 3);
    H.apply(v, image);
    H.apply_inverse(image, back);
    CHECK(distance(image, matrix * v) < 1e-14);
    CHECK(distance(back, v) < 1e-14);
  };
  const MatrixXd full{{2, 1, 0}, {1, 2, 1}, {0, 1, 2}};
  check(3, 3 * MatrixXd::Identity(3, 3));
  check(vi::block_penalty(vec({2, 5}), {2, 1}), vec({2, 2, 5}).asDiagonal());
  check(vi::diagonal_penalty(vec({2, 3, 5})), vec({2, 3, 5}).asDiagonal());
  check(vi::full_penalty(full), full);
  CHECK_THROWS_WITH(vi::diagonal_penalty(vec({1, 0})), mentions("penalty 1 is 0"));
  CHECK_THROWS_WITH(vi::full_penalty(MatrixXd{{1, 2}, {2, 1}}), mentions("positive definite"));
}

#include "splitvi/operators/affine_operator.hpp"
#include "splitvi/operators/block_diagonal.hpp"
#include "splitvi/operators/differentiable.hpp"
#include "splitvi/operators/entropy.hpp"
#include "splitvi/operators/one_norm.hpp"
#include "splitvi/operators/sum_of_norms.hpp"
#include "splitvi/operators/zero_operator.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

TEST_CASE("the resolvent of the 1-norm shrinks toward zero") {
  VectorXd x = vec({3, -0.5, -2}), y = x;
  vi::OneNorm{2}.resolvent(x, 0.5);
  vi::OneNorm{2}.diagonal_resolvent(y, vec({1, 0.125, 2}));
  CHECK(x == vec({2, 0, -1}));
  CHECK(y == vec({1, -0.25, 0}));
}

TEST_CASE("the resolvent of a sum of norms leaves a subgradient behind") {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const VectorXd weights = random.uniform_vector(4, 0, 2), v = random.normal_vector(12);
    VectorXd x = v, steps = random.normal_vector(12).array().exp().square();
    if (trial % 2 == 0) {
      steps.setConstant(steps(0));
      vi::SumOfNorms{weights, 3}.resolvent(x, steps(0));
    } else {
      vi::SumOfNorms{weights, 3}.diagonal_resolvent(x, steps);
    }
    for (Index i = 0; i < 4; ++i) {
      const VectorXd group = x.segment(3 * i, 3), force = (v - x).cwiseQuotient(steps).segment(3 * i, 3);
      REQUIRE(force.norm() <= weights(i) + 1e-10);
      if (group.norm() > 0) REQUIRE(distance(force, weights(i) * group.normalized()) < 1e-10);
    }
  }
}

TEST_CASE("a block-diagonal operator joins the calls, Jacobians and resolvents of its parts") {
  const vi::Differentiable cube{[](const VectorXd& x) -> VectorXd { return x.array().cube(); },
                                [](const VectorXd& x) -> MatrixXd { return 3 * x.cwiseAbs2().asDiagonal(); }};
  vi::BlockDiagonal smooth{vi::Part{cube, 1}, vi::AffineOperator{MatrixXd{{1, 2}, {-2, 1}}, vec({1, 0})}};
  VectorXd x = vec({2, 1, -1}), value(3);
  smooth(x, value);
  CHECK(value == vec({8, 0, -3}));
  CHECK(MatrixXd(smooth.jacobian(x)) == MatrixXd{{12, 0, 0}, {0, 1, 2}, {0, -2, 1}});

  vi::BlockDiagonal kinked{vi::Part{vi::ZeroOperator{}, 1}, vi::Part{vi::OneNorm{}, 2}};
  kinked.resolvent(x, 0.25);
  CHECK(x == vec({2, 0.75, -0.75}));
  STATIC_REQUIRE(!vi::CallableOperator<decltype(kinked), double>);
  STATIC_REQUIRE(!vi::HasResolvent<decltype(smooth), double>);
}

TEST_CASE("a malformed operator is refused with its cause") {
  CHECK_THROWS_WITH((vi::AffineOperator{MatrixXd::Ones(2, 3), vec({1, 2})}), mentions("M is 2 by 3"));
  CHECK_THROWS_WITH((vi::AffineOperator{MatrixXd{{1, std::nan("")}, {0, 1}}, vec({1, 2})}),
                    mentions("M(0, 1) is nan"));
  CHECK_THROWS_WITH((vi::SumOfNorms{vec({1, -1}), 2}), mentions("weights(1) is -1"));
  CHECK_THROWS_WITH(vi::OneNorm{-1}, mentions("weight is -1"));
}

TEST_CASE("the resolvent of the entropy inverts x + t·w·log x") {
  const vi::Entropy entropy{0.5};
  for (const double step : {1e-9, 0.1, 1.0, 1e6}) {
    const VectorXd x = vec({1e-200, 1e-17, 1e-3, 1, 7, 1e12});
    VectorXd value(6);
    entropy(x, value);
    VectorXd z = x + step * value;
    entropy.resolvent(z, step);
    CHECK(distance(z.cwiseQuotient(x), VectorXd::Ones(6)) < 1e-12);
  }
  CHECK(entropy.jacobian(vec({4})).coeff(0, 0) == 0.125);
}

TEST_CASE("a block diagonal operator takes a run-time list of operators") {
  std::vector<vi::AffineOperator<MatrixXd>> parts;
  for (const double slope : {2.0, 3.0}) parts.emplace_back(MatrixXd{{slope}}, vec({1}));
  vi::BlockDiagonal f{parts};
  static_assert(vi::Affine<decltype(f), double>);
  VectorXd x = vec({1, 2}), value(2);
  f(x, value);
  CHECK(value == vec({3, 7}));
  CHECK(MatrixXd(f.jacobian(x)) == MatrixXd{{2, 0}, {0, 3}});

  vi::BlockDiagonal norms{std::vector{vi::Part{vi::OneNorm{2}, 1}, vi::Part{vi::OneNorm{1}, 1}}};
  norms.resolvent(x, 1.0);
  CHECK(x == vec({0, 1}));
}

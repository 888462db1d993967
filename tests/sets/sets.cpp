#include <limits>

#include "splitvi/sets/affine_subspace.hpp"
#include "splitvi/sets/ball.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/friction_cone.hpp"
#include "splitvi/sets/half_space.hpp"
#include "splitvi/sets/one_norm_ball.hpp"
#include "splitvi/sets/orthant.hpp"
#include "splitvi/sets/polygon.hpp"
#include "splitvi/sets/product.hpp"
#include "splitvi/sets/second_order_cone.hpp"
#include "splitvi/sets/semidefinite_cone.hpp"
#include "splitvi/sets/simplex.hpp"
#include "splitvi/sets/whole_space.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace {

constexpr double inf = std::numeric_limits<double>::infinity();

template <class Set>
VectorXd projected(const Set& set, VectorXd x) {
  vi::detail::project(set, x);
  return x;
}

/// `excess` says, from the set's definition, how far a point is outside it.
template <class Set, class Excess>
void check_projection(const Set& set, Index size, const Excess& excess) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const VectorXd z = random.normal_vector(size) * std::pow(10, random.uniform(-1, 1));
    const VectorXd p = projected(set, z), other = projected(set, 3 * random.normal_vector(size));
    REQUIRE(excess(p) <= 1e-12);
    if (excess(z) <= 0) REQUIRE(distance(p, z) == 0);
    REQUIRE(distance(projected(set, p), p) <= 1e-12);
    REQUIRE((z - p).dot(other - p) <= 1e-11);

    if constexpr (vi::HasDerivative<Set, double>) {
      VectorXd direction = random.normal_vector(size);
      const VectorXd slope = (projected(set, z + 1e-7 * direction) - p) / 1e-7;
      set.derivative(z, direction);
      REQUIRE(distance(direction, slope) <= 1e-4);
    }
    if constexpr (vi::HasSupport<Set, double>) {
      const VectorXd any = random.normal_vector(size), normal = z - p;
      REQUIRE(set.support(any) >= any.dot(other) - 1e-12);
      // A normal at p is maximal at p. Rounding may tip it out of an unbounded set's barrier cone.
      if (std::isfinite(set.support(normal)))
        REQUIRE(set.support(normal) == Approx(normal.dot(p)).margin(1e-11));
    }
  }
}

}  // namespace

TEST_CASE("each projection lands in its set, is idempotent and meets the projection inequality") {
  const VectorXd center = vec({1, -1, 0.5}), lower = vec({-1, -inf, 0.5}), upper = vec({1, 0, inf});
  const MatrixXd C{{1, 2, 3}, {2, 4, 6}, {0, 1, -1}};
  const VectorXd d = vec({1, 2, 0});

  check_projection(vi::WholeSpace{}, 3, [](const VectorXd&) { return 0.0; });
  check_projection(vi::Orthant{}, 3, [](const VectorXd& x) { return -x.minCoeff(); });
  check_projection(vi::Box{lower, upper}, 3,
                   [&](const VectorXd& x) { return (lower - x).cwiseMax(x - upper).maxCoeff(); });
  check_projection(vi::Box{-1, 0.5, 3}, 3,
                   [](const VectorXd& x) { return std::max(-1 - x.minCoeff(), x.maxCoeff() - 0.5); });
  check_projection(vi::Ball{center, 2}, 3, [&](const VectorXd& x) { return (x - center).norm() - 2; });
  check_projection(vi::OneNormBall{center, 2}, 3,
                   [&](const VectorXd& x) { return (x - center).lpNorm<1>() - 2; });
  check_projection(vi::Simplex{2}, 7,
                   [](const VectorXd& x) { return std::max(-x.minCoeff(), std::abs(x.sum() - 2)); });
  check_projection(vi::HalfSpace{center, 1}, 3, [&](const VectorXd& x) { return center.dot(x) - 1; });
  check_projection(vi::AffineSubspace{C, d}, 3, [&](const VectorXd& x) { return distance(C * x, d); });
  check_projection(vi::SecondOrderCone{}, 4, [](const VectorXd& x) { return x.tail(3).norm() - x(0); });
  check_projection(vi::SemidefiniteCone{2}, 4, [](const VectorXd& x) {
    return std::max(std::abs(x(1) - x(2)), std::hypot(x(0) - x(3), 2 * x(1)) - x(0) - x(3));
  });
  check_projection(vi::SemidefiniteCone{5}, 25, [](const VectorXd& x) {
    const MatrixXd X = x.reshaped(5, 5);
    return std::max((X - X.transpose()).norm(), -Eigen::SelfAdjointEigenSolver<MatrixXd>(X).eigenvalues()(0));
  });
  check_projection(vi::Polygon{MatrixXd{{-1, -1}, {-1, 2}, {1, 0}, {2, -1}, {-1, -1}}}, 2,
                   [](const VectorXd& x) { return std::max(-1 - x.minCoeff(), x.sum() - 1); });
  check_projection(vi::Product{vi::Part{vi::Orthant{}, 2}, vi::Ball{center, 2}}, 5, [&](const VectorXd& x) {
    return std::max(-x.head(2).minCoeff(), (x.tail(3) - center).norm() - 2);
  });
}

TEST_CASE("a lambda is a set, alone or in a product") {
  const auto returns = [](const VectorXd& x) -> VectorXd { return x.cwiseMin(1); };
  const auto overwrites = [](VectorXd& x) { x = x.cwiseMax(-1); };
  CHECK(projected(returns, vec({2, -2})) == vec({1, -2}));
  CHECK(projected(vi::Product{vi::Part{returns, 1}, vi::Part{overwrites, 2}}, vec({2, -2, 3})) ==
        vec({1, -1, 3}));
}

TEST_CASE("projections hold at extreme scales") {
  CHECK(projected(vi::Simplex{}, vec({1e20, 0, -1e20})) == vec({1, 0, 0}));
  CHECK(projected(vi::OneNormBall{vec({0, 0}), 1}, vec({-1e20, 3})) == vec({-1, 0}));
  CHECK(projected(vi::OneNormBall{vec({1, 2}), 0}, vec({5, 3})) == vec({1, 2}));
  for (const double scale : {1e-170, 1e170}) {
    CHECK(distance(projected(vi::Ball{vec({0, 0}), 5 * scale}, scale * vec({6, 8})) / scale, vec({3, 4})) <
          1e-14);
    const vi::Polygon triangle{scale * MatrixXd{{0, 0}, {2, 0}, {0, 2}}};
    CHECK(distance(projected(triangle, scale * vec({3, 3})) / scale, vec({1, 1})) < 1e-14);
  }
}

TEST_CASE("an impossible set is refused with its cause") {
  CHECK_THROWS_WITH((vi::Box{vec({0, 2}), vec({1, 1})}), mentions("lower(1) is 2 and upper(1) is 1"));
  CHECK_THROWS_WITH((vi::Box{vec({std::nan("")}), vec({1})}), mentions("lower(0) is nan"));
  CHECK_THROWS_WITH((vi::Box{0.0, 1.0, -2}), mentions("size is -2"));
  CHECK_THROWS_WITH((vi::Box{vec({inf}), vec({inf})}), mentions("lower(0) is inf"));
  CHECK_THROWS_WITH((vi::Box{vec({0}), vec({1, 1})}), mentions("upper has size 2"));
  CHECK_THROWS_WITH((vi::Ball{vec({0}), -1}), mentions("radius is -1"));
  CHECK_THROWS_WITH(vi::Simplex{0}, mentions("total is 0"));
  CHECK_THROWS_WITH((vi::HalfSpace{vec({0, 0}), 1}), mentions("normal"));
  CHECK_THROWS_WITH((vi::AffineSubspace{MatrixXd{{1, 1}, {2, 2}}, vec({1, 3})}), mentions("row 1"));
  CHECK_THROWS_WITH((vi::Polygon{MatrixXd{{0, 0}, {4, 0}, {1, 1}, {0, 4}}}), mentions("vertex 2"));
  CHECK_THROWS_WITH((vi::Polygon{MatrixXd{{0, 0}, {1, 1}, {2, 2}}}), mentions("convex"));
  CHECK_THROWS_WITH((vi::Polygon{MatrixXd{{0, 3}, {2, -3}, {-3, 1}, {3, 1}, {-2, -3}}}),
                    mentions("crosses itself"));
}

TEST_CASE("a friction cone projects, with or without friction") {
  for (const double mu : {0.0, 0.3, 1.0, 4.0}) {
    for (const Index size : {1, 2, 3, 5}) {
      CAPTURE(mu, size);
      check_projection(vi::FrictionCone{mu, size}, size, [&](const VectorXd& x) {
        return std::max(x.tail(size - 1).norm() - mu * x(0), -x(0));
      });
    }
  }
  CHECK_THROWS_WITH(vi::FrictionCone{-1.0}, mentions("mu is -1"));
}

TEST_CASE("a product takes a run-time list of sets of several types") {
  using Factor = std::variant<vi::FrictionCone<double>, vi::Part<vi::Orthant>>;
  const std::vector<Factor> factors{vi::FrictionCone{0.5}, vi::Part{vi::Orthant{}, 2},
                                    vi::FrictionCone{2.0, 2}};
  const vi::Product product{factors, vi::Box{0.0, 1.0, 1}};
  static_assert(vi::HasDerivative<decltype(product), double> && vi::HasSupport<decltype(product), double>);
  REQUIRE(product.size() == 8);
  check_projection(product, 8, [](const VectorXd& x) {
    return std::max(
        {x.segment(1, 2).norm() - x(0) / 2, -x(3), -x(4), std::abs(x(6)) - 2 * x(5), -x(7), x(7) - 1});
  });
}

// A facility confined to a convex set.
#include "support.hpp"

#include "splitvi/sets/ball.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/half_space.hpp"
#include "splitvi/sets/polygon.hpp"
#include "splitvi/sets/simplex.hpp"

namespace {

using Slice = std::function<std::pair<Long, Long>(Long)>;

/// A planar set, also as the points (u, v) with low ≤ u ≤ high and v in slice(u).
struct Shape {
  fw::Region<> region;
  Long low, high;
  Slice slice;
};

std::vector<Shape> planar_shapes() {
  const auto circle = [](Long u) {
    const Long half = std::sqrt(std::max<Long>(0, 0.25L - (u - 1) * (u - 1)));
    return std::pair{0.5L - half, 0.5L + half};
  };
  return {{vi::Box{vec({0.5, -2}), vec({2, 2})}, 0.5, 2, [](Long /*u*/) { return std::pair{-2.0L, 2.0L}; }},
          {vi::Ball{vec({1, 0.5}), 0.5}, 0.5, 1.5, circle},
          {vi::HalfSpace{vec({1, 1}), -0.5}, -9, 9, [](Long u) { return std::pair{-20.0L, -0.5L - u}; }},
          {vi::Polygon{MatrixXd{{0, 0.25}, {1, 0.25}, {0, 1.25}}}, 0, 1,
           [](Long u) { return std::pair{0.25L, 1.25L - u}; }},
          {vi::Simplex{}, 0, 1, [](Long u) { return std::pair{1 - u, 1 - u}; }}};
}

/// y ≥ 0, but the nth projection throws.
struct FailingSet {
  int* countdown;

  void project(VectorXd& y) const {
    if (--*countdown == 0) throw std::runtime_error("no projection");
    y = y.cwiseMax(0);
  }
};

}  // namespace

TEST_CASE("both phases find the optimum in a set, with a true gap") {
  const Family family = GENERATE(Family::uniform, Family::clusters, Family::lattice, Family::dominant_weight);
  const Instance problem = make_instance(family, 12, 2, 8);
  for (const Shape& shape : planar_shapes()) {
    CAPTURE(family, shape.low, shape.high);
    const Long optimum = reference::planar_optimum(problem, {0, 0}, shape.low, shape.high, shape.slice);
    for (const Index warm_start_iterations : {0, 300}) {
      fw::Solver solver{problem.points, problem.weights, {warm_start_iterations}};
      solver.confine(shape.region);
      check_claims(problem, solver.solve({.max_iterations = 1}), optimum);
      const auto result = solver.solve();
      check_solved(problem, result, optimum);
      VectorXd projected = result.location;
      shape.region.project(projected);
      CHECK(distance(projected, result.location) <= 1e-15);
    }
  }
}

TEST_CASE("a set that holds the free optimum changes nothing") {
  const Instance problem = paper_instance(40, 6, 1);
  const auto result =
      fw::solve(problem.points, problem.weights, fw::Region<>{vi::Ball{VectorXd::Zero(6), 1e3}});
  check_solved(problem, result, reference::optimum(problem));
}

TEST_CASE("one point in many dimensions is served from its projection") {
  const MatrixXd point = MatrixXd::Constant(1, 9, 4);
  const auto result = fw::solve(point, vec({2}), fw::Region<>{vi::Ball{VectorXd::Zero(9), 3.0}});
  CHECK(result.status == Status::solved);
  CHECK(distance(result.location, VectorXd::Ones(9)) <= 1e-12);
  CHECK(result.objective == Approx(18).epsilon(1e-14));
}

TEST_CASE("a set of the wrong size is an error") {
  const Instance problem = paper_instance(5, 3, 1);
  const fw::Region<> square = vi::Box{vec({0, 0}), vec({1, 1})};
  CHECK_THROWS_WITH(fw::solve(problem.points, problem.weights, square), mentions("the set has size 2"));
}

TEST_CASE("an exception from a projection passes through and leaves the solver usable") {
  const Instance problem = paper_instance(20, 2, 1);
  int countdown = GENERATE(1, 2, 6);
  fw::Solver solver{problem.points, problem.weights, {GENERATE(0, 300)}};
  solver.confine(FailingSet{&countdown});
  CHECK_THROWS_WITH(solver.solve(), "no projection");
  check_solved(problem, solver.solve(), reference::optimum(problem));
}

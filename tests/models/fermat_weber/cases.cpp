// Small problems with known answers, each also moved and scaled.
#include <numbers>

#include "support.hpp"

namespace {

/// Coordinates b become b·scale + shift.
struct Units {
  double scale, shift;

  MatrixXd apply(const MatrixXd& points) const { return points.array() * scale + shift; }
  VectorXd undo(const VectorXd& location) const { return (location.array() - shift) / scale; }
  /// The spacing of the numbers that a location can take, in the original units.
  double grain() const { return shift * 0x1p-52; }
};

Units any_units() { return GENERATE(Units{1, 0}, Units{1, 1e9}, Units{1e-170, 0}, Units{1e170, 0}); }

fw::Result<> solve_and_check(const Instance& original, const Units& units) {
  const Instance problem{units.apply(original.points), original.weights};
  fw::Result<> result = fw::solve(problem.points, problem.weights);
  check_solved(problem, result, reference::optimum(problem));
  return result;
}

void check_optimum_is_row(const Instance& problem, Index row) {
  const Units units = any_units();
  CAPTURE(units.scale, units.shift);
  CHECK(solve_and_check(problem, units).location.transpose() == units.apply(problem.points).row(row));
}

/// The vertex (0, 0) has this angle between two sides of length 100.
Instance triangle(double degrees) {
  const double half = degrees * std::numbers::pi / 360, x = 100 * std::sin(half), y = 100 * std::cos(half);
  return unweighted_instance(MatrixXd{{0, 0}, {-x, y}, {x, y}});
}

}  // namespace

TEST_CASE("one point, or equal points, are their own optimum") {
  const Index count = GENERATE(1, 7);
  check_optimum_is_row(unweighted_instance(MatrixXd{{0.1, -3, 7}}.replicate(count, 1)), 0);
}

TEST_CASE("duplicates count") { check_optimum_is_row(unweighted_instance(vec({0, 0, 0, 10, 20})), 0); }

TEST_CASE("a dominant weight puts the optimum exactly on its point") {
  check_optimum_is_row({MatrixXd{{0, 0}, {1, 0}, {0, 1}}, vec({1, 1, 5})}, 2);
}

TEST_CASE("a point at the mean is recognised as the optimum") {
  check_optimum_is_row({MatrixXd{{0, -1}, {0, 0}, {0, 1}, {0, 1}}, vec({1, 1, 0.5, 0.5})}, 1);
}

TEST_CASE("an even number of collinear points has a segment of optima") {
  const Units units = any_units();
  const auto result =
      solve_and_check(unweighted_instance(MatrixXd{{10, 5}, {20, 5}, {30, 5}, {40, 5}}), units);
  const VectorXd location = units.undo(result.location);
  CHECK((location(0) >= 20 && location(0) <= 30));
  CHECK(location(1) == Approx(5).epsilon(1e-14));
  CHECK(result.objective / units.scale == Approx(40).epsilon(1e-14));
}

TEST_CASE("a triangle with all angles under 120 degrees has its Fermat point") {
  const Instance problem = triangle(GENERATE(60.0, 119.0, 119.999));
  const Units units = any_units();
  // The base subtends 120 degrees at the Fermat point.
  const VectorXd fermat = vec({0, problem.points(2, 1) - problem.points(2, 0) / std::sqrt(3.0)});
  const VectorXd location = units.undo(solve_and_check(problem, units).location);
  CHECK(distance(location, fermat) <= 1e-6 + 2 * units.grain());
  CHECK(location(1) > 0);
}

TEST_CASE("a triangle with an angle of 120 degrees has that vertex, up to the rounding of its corners") {
  const Units units = any_units();
  CHECK(units.undo(solve_and_check(triangle(120), units).location).norm() <= 1e-6 + 2 * units.grain());
}

TEST_CASE("a triangle with an angle over 120 degrees has exactly that vertex") {
  check_optimum_is_row(triangle(GENERATE(120.001, 121.0, 179.0)), 0);
}

TEST_CASE("nearly collinear points, an optimum beside a point and a far outlier are solved in any units") {
  Instance problem = paper_instance(21, 2, 1);
  SECTION("nearly collinear") {
    problem.points.col(1) = problem.points.col(0) + 1e-7 * problem.points.col(1);
  }
  SECTION("beside a point") { reference::balance_first_point(problem, 1 - 1e-7); }
  SECTION("a far outlier") { problem.points.row(3) << 1e12, -3e11; }
  const Units units = any_units();
  CAPTURE(units.scale, units.shift);
  const VectorXd expected = fw::solve(problem.points, problem.weights).location;
  CHECK(distance(units.undo(solve_and_check(problem, units).location), expected) <= 1e-5);
}

TEST_CASE("a far outlier pulls with its weight alone") {
  // With the pull (0, 1) from afar, 2y/√(1 + y²) = 1.
  const MatrixXd points{{-1, 0}, {1, 0}, {0, GENERATE(1e3, 1e6, 1e12, 1e100)}};
  CAPTURE(points(2, 1));
  const auto result = fw::solve(points);
  CHECK(result.status == Status::solved);
  CHECK(distance(result.location, vec({0, 1 / std::sqrt(3.0)})) <= 1e-6);
}

TEST_CASE("a point of weight zero is ignored") {
  check_optimum_is_row({MatrixXd{{0, 0}, {1, 0}, {1e100, -7}, {0, 1}}, vec({1, 1, 0, 5})}, 3);
}

TEST_CASE("the units of the weights do not matter") {
  const Instance problem = paper_instance(30, 3, 2);
  const double factor = GENERATE(1e-250, 1e250);
  const VectorXd weights = factor * problem.weights;
  const auto plain = fw::solve(problem.points, problem.weights), scaled = fw::solve(problem.points, weights);
  CHECK(scaled.status == Status::solved);
  CHECK(distance(scaled.location, plain.location) <= 1e-9);
  CHECK(scaled.objective / factor == Approx(plain.objective).epsilon(1e-13));
}

TEST_CASE("bad input is an error that names the row") {
  Instance problem = paper_instance(20'000, 2, 3);
  const auto solve = [&] { return fw::solve(problem.points, problem.weights); };
  const double bad = GENERATE(std::nan(""), HUGE_VAL, -HUGE_VAL);
  const Index row = GENERATE(0, 777, 19'999);
  const std::string place = "row " + std::to_string(row);

  SECTION("a coordinate") {
    problem.points(row, 1) = bad;
    problem.weights(row) = GENERATE(0, 1);
    CHECK_THROWS_AS(solve(), std::invalid_argument);
    CHECK_THROWS_WITH(solve(), mentions(place + ", column 1"));
  }
  SECTION("a weight") {
    problem.weights(row) = bad;
    CHECK_THROWS_WITH(solve(), mentions("weight in " + place));
    problem.weights(row) = -2;
    CHECK_THROWS_WITH(solve(), mentions(place + " is -2"));
  }
}

TEST_CASE("empty and mismatched input is an error") {
  const MatrixXd points{{0, 0}, {1, 1}};
  CHECK_THROWS_WITH(fw::solve(MatrixXd(0, 2)), mentions("no rows"));
  CHECK_THROWS_WITH(fw::solve(MatrixXd(2, 0)), mentions("no columns"));
  CHECK_THROWS_WITH(fw::solve(points, vec({0, 0})), mentions("every row is 0"));
  CHECK_THROWS_WITH(fw::solve(points, vec({1, 2, 3})), mentions("weights has size 3"));
  CHECK_THROWS_WITH(fw::solve(points, points), mentions("must be a vector"));
  CHECK_THROWS_WITH(fw::solve(MatrixXd{{-1e308}, {1e308}}), mentions("must be finite"));
}

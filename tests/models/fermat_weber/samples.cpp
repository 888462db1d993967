// A large input starts from a sample, which may cost a pass but never the answer.
#include "support.hpp"

#include "splitvi/sets/ball.hpp"

namespace {

constexpr Index sampled_pairs = fw_detail::Fidelity::fewest_sampled_rows / 2 + 501;

fw::Result<> solve_to_second_order(const Instance& problem, int threads = 0) {
  return fw::Solver{problem.points, problem.weights, {.second_order_size = 0}}.solve({.threads = threads});
}

/// A row that the first sample leaves out.
Index unsampled_row(const Instance& problem) {
  const Index rows = problem.points.rows();
  Index row = 0;
  fw_detail::for_each_run(fw_detail::points_of<double>(problem.points, problem.weights), 0, rows,
                          fw_detail::Fidelity::first_for(rows).stride, rows,
                          [&](Index first, Index count) { row = first == row ? first + count : row; });
  return row;
}

}  // namespace

TEST_CASE("large hard families are solved with a true gap") {
  for (int family = 0; family < static_cast<int>(Family::count); ++family) {
    for (const Index n : {2, 3, 5}) {
      CAPTURE(family, n);
      const Instance problem = balanced(make_instance(Family{family}, sampled_pairs, n, 7));
      check_solved(problem, solve_to_second_order(problem), objective_at_origin(problem));
    }
  }
}

TEST_CASE("a sample that misleads does not change the answer") {
  const Index n = GENERATE(2, 3, 5);
  Instance problem = balanced(paper_instance(sampled_pairs, n, 1));
  const Index row = unsampled_row(problem), partner = row + sampled_pairs;
  CAPTURE(n);

  SECTION("it misses a point that outweighs the rest") {
    problem.weights(row) = GENERATE(1e7, 1e200);
    const auto result = solve_to_second_order(problem);
    CHECK(result.status == Status::solved);
    CHECK(result.location.transpose() == problem.points.row(row));
  }
  SECTION("it misses far outliers") {
    const double factor = GENERATE(0x1p30, 0x1p700);
    problem.points.row(row) *= factor;
    problem.points.row(partner) *= factor;
    check_solved(problem, solve_to_second_order(problem), objective_at_origin(problem));
  }
  SECTION("it sees no weight") {
    problem.weights.setZero();
    problem.weights(row) = 1;
    CHECK(solve_to_second_order(problem).location.transpose() == problem.points.row(row));
  }
  SECTION("it sees one place") {
    problem.points.setZero();
    problem.points.row(row).setOnes();
    check_solved(problem, solve_to_second_order(problem), objective_at_origin(problem));
  }
}

TEST_CASE("a bad value that the sample misses is still named") {
  const Index n = GENERATE(1, 2, 3, 5);
  Instance problem = paper_instance(2 * sampled_pairs, n, 1);
  const double nan = std::numeric_limits<double>::quiet_NaN(), inf = std::numeric_limits<double>::infinity();
  for (const Index row : {unsampled_row(problem), problem.points.rows() - 1}) {
    const std::string place = "row " + std::to_string(row);
    for (const double weight : {1.0, 0.0}) {
      problem.weights(row) = weight;
      for (const double bad : {nan, inf, -inf}) {
        problem.points(row, n - 1) = bad;
        CHECK_THROWS_WITH(solve_to_second_order(problem), mentions("coordinate in " + place));
      }
    }
    problem.points(row, n - 1) = 50;
    for (const double bad : {nan, inf, -1e-300}) {
      problem.weights(row) = bad;
      CHECK_THROWS_WITH(solve_to_second_order(problem), mentions("weight in " + place));
    }
    problem.weights(row) = 1;
  }
}

TEST_CASE("a sampled start gives the same bits on any number of threads") {
  const Instance problem = make_instance(Family::clusters, 70'000, GENERATE(2, 3, 5), 1);
  const auto serial = solve_to_second_order(problem, 1);
  for (const int threads : {2, 3}) CHECK(same_bits(solve_to_second_order(problem, threads), serial));
}

TEST_CASE("a sampled start keeps to the region") {
  // The points are symmetric about the first axis, so the optimum is the end of the disc that faces them.
  Instance problem = paper_instance(2 * sampled_pairs, 2, 1);
  problem.points.bottomRows(sampled_pairs) =
      problem.points.topRows(sampled_pairs) * vec({1, -1}).asDiagonal();
  problem.weights.tail(sampled_pairs) = problem.weights.head(sampled_pairs);
  const auto result = fw::solve(problem.points, problem.weights, vi::Ball{vec({0, 0}), 5.0});
  check_solved(problem, result, reference::objective(problem, vec({5, 0})));
  CHECK(result.location.norm() <= 5 + 1e-14);
}

// One facility for each group of rows.
#include "support.hpp"

#include <chrono>

#include "splitvi/sets/ball.hpp"

namespace {

using Labels = std::vector<Index>;

Instance members_of(const Instance& all, const Labels& labels, Index group) {
  const Index count = std::count(labels.begin(), labels.end(), group);
  Instance members{MatrixXd(count, all.points.cols()), VectorXd(count)};
  for (Index row = 0, next = 0; next < count; ++row) {
    if (labels[static_cast<std::size_t>(row)] != group) continue;
    members.points.row(next) = all.points.row(row);
    members.weights(next++) = all.weights(row);
  }
  return members;
}

/// Groups of 1, 3, 5, … rows, in runs or shuffled.
Labels growing_groups(Index rows, bool shuffled) {
  Labels labels;
  for (Index row = 0; row < rows; ++row)
    labels.push_back(static_cast<Index>(std::sqrt(double(shuffled ? row * 7919 % rows : row))));
  return labels;
}

}  // namespace

TEST_CASE("each group gets its own optimum, with the same bits on any number of threads") {
  const Index n = GENERATE(2, 3);
  const Instance all =
      make_instance(GENERATE(Family::uniform, Family::lattice, Family::nearly_collinear), 400, n, 6);
  const Labels labels = growing_groups(400, GENERATE(false, true));
  const auto results = fw::solve_groups(all.points, all.weights, labels, {.threads = 1});
  const auto threaded = fw::solve_groups(all.points, all.weights, labels, {.threads = 3});
  REQUIRE(results.size() == 20);
  for (std::size_t group = 0; group < results.size(); ++group) {
    CAPTURE(n, group);
    const Instance members = members_of(all, labels, Index(group));
    check_solved(members, results[group], reference::optimum(members));
    CHECK(same_bits(threaded[group], results[group]));
  }
}

TEST_CASE("the groups of a large table get their own optima too") {
  const Index n = GENERATE(2, 3), size = 20, kinds = static_cast<Index>(Family::count),
              groups = fw::Settings{}.second_order_size / (n * size) + 1;
  std::vector<Instance> members;
  members.reserve(kinds);
  for (int kind = 0; kind < kinds; ++kind) members.push_back(make_instance(Family{kind}, size, n, 11));
  Instance all{MatrixXd(groups * size, n), VectorXd(groups * size)};
  Labels labels;
  for (Index row = 0; row < groups * size; ++row) {
    labels.push_back(row / size);
    // Only the first few are hard, which keeps the test quick.
    const Instance& group = members[static_cast<std::size_t>(row / size < kinds ? row / size : 0)];
    for (Index k = 0; k < n; ++k) all.points(row, k) = group.points(row % size, k);
    all.weights(row) = group.weights(row % size);
  }
  const auto results = fw::solve_groups(all.points, all.weights, labels);
  for (std::size_t kind = 0; kind < members.size(); ++kind) {
    CAPTURE(n, kind);
    check_solved(members[kind], results[kind], reference::optimum(members[kind]));
  }
  CHECK(same_bits(results.back(), results.front()));
}

TEST_CASE("groups share a set, in the plane and on the sphere") {
  const Instance all{0.5 * paper_instance(25, 2, 1).points, paper_instance(25, 2, 1).weights};
  const Labels labels = growing_groups(25, true);
  const fw::Region<> disc = vi::Ball{vec({20, 20}), 4.0};
  const fw::SphereRegion cap = fw::Cap{20, 20, 400};
  const auto planar = fw::solve_groups(all.points, all.weights, labels, disc);
  const auto spherical = fw::solve_groups_on_sphere(all.points, all.weights, labels, cap);
  for (std::size_t group = 0; group < 5; ++group) {
    const auto [points, weights] = members_of(all, labels, Index(group));
    CHECK(same_bits(planar[group], fw::solve(points, weights, disc)));
    CHECK(same_bits(spherical[group], fw::solve_on_sphere(points, weights, cap)));
  }
}

TEST_CASE("a limit or a stop leaves every group with a status and a true gap") {
  const Instance all = paper_instance(16, 2, 1);
  const Labels labels = growing_groups(16, false);
  const Instance last = members_of(all, labels, 3);
  const auto late =
      fw::solve_groups(all.points, all.weights, labels, {.time_limit = std::chrono::seconds(0)}).back();
  CHECK(late.status == Status::time_limit);
  check_claims(last, late, reference::optimum(last));

  // The observer is first asked after a batch of 2^19 numbers.
  const Instance many = paper_instance(300'000, 2, 1);
  Labels runs;
  for (Index row = 0; row < 300'000; ++row) runs.push_back(row / 10'000);
  const auto stopped = fw::solve_groups(many.points, many.weights, runs, {},
                                        [](const vi::Progress&) { return vi::Signal::stop; });
  CHECK(stopped.front().status == Status::solved);
  CHECK(stopped.back().status == Status::stopped);
}

TEST_CASE("bad groups are an error that names the row or the group") {
  Instance all = paper_instance(4, 2, 1);
  const auto solve = [&](const Labels& labels) { return fw::solve_groups(all.points, all.weights, labels); };
  CHECK_THROWS_WITH(solve({0, 0, 1}), mentions("groups has size 3"));
  CHECK_THROWS_WITH(solve({0, -1, 1, 1}), mentions("row 1 is -1"));
  CHECK_THROWS_WITH(solve({0, 0, 2, 2}), mentions("group 1 has no rows"));
  all.weights(3) = 0;
  CHECK_THROWS_WITH(solve({0, 0, 0, 1}), mentions("in group 1, the weight in every row is 0"));
  all.weights(3) = -1;
  CHECK_THROWS_WITH(solve({0, 0, 1, 1}), mentions("weight in row 3 is -1"));
  all.weights(3) = 1;
  all.points(2, 1) = std::nan("");
  CHECK_THROWS_WITH(solve({1, 0, 1, 0}), mentions("row 2, column 1"));
}

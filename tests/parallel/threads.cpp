#include "splitvi/parallel/threads.hpp"

#include "support/catch.hpp"
#include "support/vectors.hpp"

TEST_CASE("a reduction has the bits of the sum in order, with any number of threads") {
  const VectorXd values = Random(1).normal_vector(200).array().cube();
  double in_order = 0;
  for (const double value : values) in_order += value;

  vi::Threads team;
  team.use_threads(GENERATE(1, 2, 5));
  vi::Reduction<double> reduction(values.size(), 1, 1, 2);
  const auto totals = team.reduce(reduction, [&](Index part, vi::Tally<double> tally) {
    tally.sums(0) = tally.maxima(0) = values(part);
    tally.least << values(part), static_cast<double>(part);
  });
  CHECK(totals.sums(0) == in_order);
  CHECK(totals.maxima(0) == values.maxCoeff());
  CHECK(values(static_cast<Index>(totals.least(1))) == values.minCoeff());
}

TEST_CASE("the exception of the earliest part passes through") {
  vi::Threads team;
  team.use_threads(GENERATE(1, 3));
  const auto fail = [](Index part, int /*thread*/) {
    if (part >= 7) throw std::runtime_error(std::to_string(part));
  };
  CHECK_THROWS_WITH(team.for_each(20, fail), "7");
}

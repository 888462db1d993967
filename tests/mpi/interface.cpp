#include <stdexcept>

#include "support/catch.hpp"
#include "support/vectors.hpp"
#include "world.hpp"

static_assert(vi::Team<vi::Mpi>);

TEST_CASE("a reduction over ranks adds, maximises and picks the least record in one collective call") {
  vi::Mpi team = world();
  const double rank = team.rank(), ranks = team.ranks();
  vi::Reduction<double> reduction(team.rank(), 1, 1, 2);  // Rank r has r parts, so rank 0 has none.
  const long before = collectives.calls;
  const auto totals = team.reduce(reduction, [&](Index part, vi::Tally<double> tally) {
    tally.sums(0) = 1;
    tally.maxima(0) = rank + static_cast<double>(part);
    tally.least << -rank, 10 * rank;
  });
  CHECK(collectives.calls == before + 1);
  CHECK(totals.sums(0) == ranks * (ranks - 1) / 2);
  if (ranks > 1) {
    CHECK(totals.maxima(0) == 2 * ranks - 3);
    CHECK(totals.least(1) == 10 * (ranks - 1));
  }
}

TEST_CASE("an exception on one rank reaches all of them, and the team serves on") {
  vi::Mpi team = world();
  const bool last = team.rank() == team.ranks() - 1;
  team.guard([&] {
    if (last) throw std::invalid_argument("the cause");
  });
  CHECK_THROWS_AS(team.finish(), std::invalid_argument);

  vi::Reduction<double> reduction(1, 1);
  const auto fail = [&](Index /*part*/, vi::Tally<double> /*tally*/) {
    if (last) throw std::runtime_error("another cause");
  };
  CHECK_THROWS_WITH(team.reduce(reduction, fail), mentions("another cause"));
  CHECK(team.reduce(reduction, [](Index /*part*/, vi::Tally<double> tally) { tally.sums(0) = 1; }).sums(0) ==
        team.ranks());
}

TEST_CASE("a wish to stop is agreed at the next reduction, and forgotten when the run ends") {
  vi::Mpi team = world();
  vi::Reduction<double> reduction(0, 0);
  CHECK_FALSE(team.agree(team.rank() == 0 ? std::optional(vi::Status::time_limit) : std::nullopt));
  team.reduce(reduction, [](Index /*part*/, vi::Tally<double> /*tally*/) {});
  CHECK(team.agree(std::nullopt) == vi::Status::time_limit);
  team.finish();
  CHECK_FALSE(team.agree(std::nullopt));
}

#include "splitvi/penalties/windowed_penalty.hpp"

#include <numbers>

#include "support/catch.hpp"

using splitvi::WindowedPenalty;

TEST_CASE("the windowed rule judges each block by its sums, at the end of a window") {
  splitvi::PenaltyControl<double, WindowedPenalty> control(
      WindowedPenalty({.window = 3, .factor = 4, .mu = 0.1, .lowest = 0.01, .highest = 8}), 1500);
  control.reset(3);
  std::vector<double> beta{1, 1, 1};
  for (int k = 1; k <= 6; ++k) {
    control.advance();
    beta[0] = control.next(0, beta[0], 0, 1, 0);
    beta[1] = control.next(1, beta[1], 1, 0, 0);
    // Each iteration alone is out of balance, but their sum is not.
    beta[2] = control.next(2, beta[2], k % 2, 1 - k % 2, 0);
    CHECK(beta == (k < 3   ? std::vector{1., 1., 1.}
                   : k < 6 ? std::vector{4., 0.25, 1.}
                           : std::vector{8., 0.0625, 1.}));
  }
}

TEST_CASE("a penalty that turns back leaps to 1, in the first windows only") {
  splitvi::PenaltyControl<double, WindowedPenalty> control(
      WindowedPenalty({.window = 1, .factor = 4, .leaping_windows = 2}), 1500);
  control.reset(1);
  for (const bool leaps : {true, true, false}) {
    control.advance();
    CHECK(control.next(0, 1024, 1, 0, 0) == (leaps ? 1 : 256));
    CHECK(control.next(0, 1.0 / 1024, 0, 1, 0) == (leaps ? 1 : 1.0 / 256));
    CHECK(control.next(0, 1024, 0, 1, 0) == 4096);
    CHECK(control.next(0, 1024, 1, 1, 0) == 1024);
    CHECK(control.next(0, 2, 1, 0, 0) == 0.5);
  }
}

TEST_CASE("the windows double, and the allowances have a finite sum") {
  WindowedPenalty rule({.window = 2, .doubling = 3, .full_windows = 4});
  rule.reset(1);
  std::vector<splitvi::Index> ends;
  double sum = 0;
  for (splitvi::Index k = 1; k <= 100'000; ++k) {
    const double allowance = rule.allowance(k);
    if (allowance > 0 && ends.size() < 7) ends.push_back(k);
    sum += allowance;
  }
  CHECK(ends == std::vector<splitvi::Index>{2, 4, 6, 10, 14, 18, 26});
  CHECK(sum < 3 + std::numbers::pi * std::numbers::pi / 6);
}

TEST_CASE("the windowed rule refuses settings out of range") {
  CHECK_THROWS_WITH(WindowedPenalty({.window = 0}), mentions("window is 0"));
  CHECK_THROWS_WITH(WindowedPenalty({.leaping_windows = -1}), mentions("leaping_windows is -1"));
  CHECK_THROWS_WITH(WindowedPenalty({.factor = 1}), mentions("factor is 1"));
  CHECK_THROWS_WITH(WindowedPenalty({.lowest = 2, .highest = 1}), mentions("highest is 1"));
}

// What the test of accuracy learns of a set from its projection.
#include "solvers/support.hpp"

TEST_CASE("a box is recognised from its projection, and no other set is") {
  using Bounds = vi::detail::Bounds<double>;
  const vi::Box box{vec({-1, 0, -HUGE_VAL}), vec({1e7, HUGE_VAL, 3})};
  const Bounds bounds(3, false, [&](VectorXd& x) { box.project(x); });
  CHECK(bounds.is_box());
  CHECK(bounds.clamp(0, 1e9) == 1e7);
  CHECK(bounds.clamp(1, -1) == 0);
  CHECK(bounds.clamp(2, -1e40) == -1e40);
  CHECK_FALSE(Bounds(3, false, [](VectorXd& x) { vi::Ball{VectorXd::Zero(3), 1e12}.project(x); }).is_box());
  CHECK_FALSE(Bounds(3, false, [](VectorXd& x) { vi::Simplex{}.project(x); }).is_box());
}

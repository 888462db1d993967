// A second translation unit, so that a definition that is not inline fails to link.
#include <splitvi/splitvi.hpp>

Eigen::VectorXd nearest_in_simplex(const Eigen::VectorXd& point) {
  const auto offset = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd { return x - point; };
  return splitvi::CocoerciveDescent{splitvi::Problem{offset, splitvi::Simplex{}, point.size()}}.solve().x;
}

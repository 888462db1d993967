#include <splitvi/splitvi.hpp>

Eigen::VectorXd nearest_in_simplex(const Eigen::VectorXd& point);

int main() {
  const auto median = splitvi::fermat_weber::solve(Eigen::Vector3d(1, 2, 10));
  const Eigen::VectorXd nearest = nearest_in_simplex(Eigen::Vector2d(1, 1));
  return median.location(0) == 2 && nearest.isApprox(Eigen::Vector2d(0.5, 0.5), 1e-6) ? 0 : 1;
}

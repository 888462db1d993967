// A stack of crates stands on the floor, and the top one is pushed sideways. The unknowns are the forces at
// the contacts, one normal and two tangential each, and the operator gives the accelerations across the
// contacts.
#include <iostream>
#include <splitvi/generic.hpp>
#include <vector>

namespace vi = splitvi;

int main() {
  const Eigen::Index crates = 30, size = 3 * crates;
  const double gravity = 9.81, push = 3, friction = 0.5;  // Each crate has a mass of 1.

  // Contact i lies under crate i, so H takes the difference of two crates' accelerations.
  Eigen::SparseMatrix<double> H(size, size);
  for (Eigen::Index k = 0; k < size; ++k) {
    H.insert(k, k) = 1;
    if (k >= 3) H.insert(k, k - 3) = -1;
  }
  Eigen::VectorXd loads = Eigen::Vector3d(-gravity, 0, 0).replicate(crates, 1);
  loads(size - 2) = push;

  const std::vector contacts(crates, vi::FrictionCone{friction});
  const auto result =
      vi::solve(vi::Problem{vi::AffineOperator{H * H.transpose(), H * loads}, vi::Product{contacts}});

  // Nothing slides, so the floor bears the whole weight and the whole push.
  const Eigen::Vector3d floor = result.x.head(3), expected(gravity * crates, -push, 0);
  std::cout << result.status << " by " << result.method << "\nforce of the floor " << floor.transpose()
            << " (by hand: " << expected.transpose() << ")\n";
  return result.status == vi::Status::solved && floor.isApprox(expected, 1e-6) ? 0 : 1;
}

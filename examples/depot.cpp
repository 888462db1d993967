#include <iostream>
#include <splitvi/models/fermat_weber.hpp>

int main() {
  Eigen::MatrixXd shops(4, 2);  // One point a row.
  shops << 0, 0, 8, 1, 7, 6, 1, 5;
  const Eigen::Vector4d deliveries(3, 2, 4, 2);

  const auto depot = splitvi::fermat_weber::solve(shops, deliveries);

  std::cout << depot.status << ": build at " << depot.location.transpose() << '\n'
            << "total distance " << depot.objective << ", at most " << depot.gap << " above the best\n";
  return depot.status == splitvi::Status::solved ? 0 : 1;
}

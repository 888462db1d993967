// Recovers three causes among fifty from twenty measurements, by minimising ‖Cx − d‖²/2 + weight·‖x‖₁.
#include <cmath>
#include <iostream>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

int main() {
  const auto entry = [](Eigen::Index i, Eigen::Index j) { return std::sin(std::pow(50 * i + j, 2)); };
  const Eigen::MatrixXd C = Eigen::MatrixXd::NullaryExpr(20, 50, entry);
  const Eigen::VectorXd d = 2 * C.col(4) - C.col(17) + 3 * C.col(40);

  const auto gradient = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd {
    return C.transpose() * (C * x - d);
  };
  const auto result = vi::solve(vi::Problem{vi::Sum{gradient, vi::OneNorm{0.1}}, vi::WholeSpace{}, C.cols()});

  std::cout << result.status << '\n';
  for (Eigen::Index j = 0; j < C.cols(); ++j) {
    if (result.x(j) != 0) std::cout << "x(" << j << ") = " << result.x(j) << '\n';
  }
  const bool recovered = (result.x.array() != 0).count() == 3 && std::abs(result.x(40) - 3) < 0.1;
  return result.status == vi::Status::solved && recovered ? 0 : 1;
}

// Two hubs, linked to each other, each serve two corners of a square. The shortest such network is the
// square's Steiner tree, of length 1 + √3.
#include <cmath>
#include <iostream>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

int main() {
  constexpr Eigen::Index links = 5;
  const Eigen::Matrix2d I = Eigen::Matrix2d::Identity(), O = Eigen::Matrix2d::Zero();

  // y holds the hubs, and x the vector along each link: x + By = b.
  Eigen::MatrixXd B(2 * links, 4);
  B << I, O, I, O, O, I, O, I, I, -I;
  Eigen::VectorXd b(2 * links);
  b << 0, 0, 0, 1, 1, 0, 1, 1, 0, 0;

  const vi::SumOfNorms lengths{Eigen::VectorXd::Ones(links), 2};
  const auto result = vi::solve(vi::Problem{vi::Block{lengths, vi::WholeSpace{}, vi::Identity{2 * links}},
                                            vi::Block{vi::ZeroOperator{}, vi::WholeSpace{}, B}, b});

  const Eigen::VectorXd along = b - B * result.y;
  const double length = along.reshaped(2, links).colwise().norm().sum(), shortest = 1 + std::sqrt(3.0);
  std::cout << result.status << "\nhubs, one a row:\n"
            << result.y.reshaped(2, 2).transpose() << "\nlength " << length << " (Steiner: " << shortest
            << ")\n";
  return result.status == vi::Status::solved && std::abs(length - shortest) < 1e-9 ? 0 : 1;
}

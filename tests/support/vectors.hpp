#pragma once

#include <Eigen/Core>
#include <initializer_list>

#include "splitvi/core/random.hpp"

namespace vi = splitvi;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using splitvi::detail::Random;

inline VectorXd vec(std::initializer_list<double> values) {
  return Eigen::Map<const VectorXd>(values.begin(), static_cast<Index>(values.size()));
}

inline MatrixXd random_matrix(Random& random, Index rows, Index cols) {
  return random.normal_vector(rows * cols).reshaped(rows, cols);
}

/// ‖a − b‖∞.
inline double distance(const VectorXd& a, const VectorXd& b) {
  return a.size() == 0 ? 0 : (a - b).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

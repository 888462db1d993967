// The parts of a problem as the solver takes them.
#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "tools/affine_vi/input/problem.hpp"

namespace support::affine {

inline Eigen::SparseMatrix<double> to_sparse(const MarketMatrix& matrix) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(matrix.entries.size());
  for (const auto& entry : matrix.entries) triplets.emplace_back(entry.row, entry.column, entry.value);
  Eigen::SparseMatrix<double> sparse(matrix.rows, matrix.columns);
  sparse.setFromTriplets(triplets.begin(), triplets.end());
  return sparse;
}

inline Eigen::VectorXd to_vector(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

}  // namespace support::affine

// Seeded Fermat-Weber inputs for the benchmarks, one point a row.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "splitvi/core/random.hpp"

namespace bench {

using splitvi::Index;

/// Coordinates uniform in [10, 100].
inline Eigen::MatrixXd uniform_points(Index count, Index dimension, std::uint64_t seed = 1) {
  splitvi::detail::Random random(seed);
  Eigen::MatrixXd points(count, dimension);
  for (double& value : points.reshaped()) value = random.uniform(10, 100);
  return points;
}

/// Eight normal clusters of unequal size, with a deviation of 3 around uniform centres.
inline Eigen::MatrixXd clustered_points(Index count, Index dimension) {
  splitvi::detail::Random random(2);
  const Eigen::MatrixXd centres = uniform_points(8, dimension, 3);
  Eigen::MatrixXd points(count, dimension);
  for (Index i = 0; i < count; ++i) {
    const double draw = random.uniform();
    points.row(i) =
        centres.row(static_cast<Index>(8 * draw * draw)) + 3 * random.normal_vector(dimension).transpose();
  }
  return points;
}

/// Log-normal numbers, whose logarithms have this deviation.
inline Eigen::MatrixXd skewed_points(Index count, Index dimension, double deviation = 1,
                                     std::uint64_t seed = 5) {
  splitvi::detail::Random random(seed);
  Eigen::MatrixXd points(count, dimension);
  for (double& value : points.reshaped()) value = std::exp(deviation * random.normal());
  return points;
}

/// Log-normal weights, like the populations of towns: the heaviest hundredth holds over a third of the total.
inline Eigen::VectorXd skewed_weights(Index count) { return skewed_points(count, 1, 2, 6); }

/// The same points in the order of their first coordinate.
inline Eigen::MatrixXd sorted(const Eigen::MatrixXd& points) {
  std::vector<Index> order(static_cast<std::size_t>(points.rows()));
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index i, Index j) { return points(i, 0) < points(j, 0); });
  return points(order, Eigen::seqN(0, points.cols()));
}

/// Uniform points, of which about 55% are then moved to the first, which makes it the optimum.
inline Eigen::MatrixXd points_with_optimum_on_one(Index count, Index dimension) {
  splitvi::detail::Random random(4);
  Eigen::MatrixXd points = uniform_points(count, dimension);
  for (Index i = 1; i < count; ++i) {
    if (random.uniform() < 0.55) points.row(i) = points.row(0);
  }
  return points;
}

}  // namespace bench

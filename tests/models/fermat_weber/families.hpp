// Seeded instances that are hard for one method or another.
#pragma once

#include <cmath>
#include <cstdint>

#include "reference.hpp"
#include "splitvi/core/random.hpp"

namespace reference {

enum class Family {
  uniform,
  clusters,
  nearly_collinear,
  lattice,
  dominant_weight,
  barely_off_a_point,
  far_outliers,
  near_duplicates,
  wild_weights,
  nested_scales,
  count
};

/// Gives point 0 the weight that would make it optimal, times `factor`.
inline void balance_first_point(Instance& problem, double factor) {
  Eigen::RowVectorXd force = Eigen::RowVectorXd::Zero(problem.points.cols());
  for (Index i = 1; i < problem.points.rows(); ++i) {
    force += problem.weights(i) * (problem.points.row(i) - problem.points.row(0)).normalized();
  }
  problem.weights(0) = force.norm() * factor;
}

inline Instance make_instance(Family family, Index l, Index n, std::uint64_t seed) {
  splitvi::detail::Random random(seed);
  const auto power = [&](double low, double high) { return std::pow(10.0, random.uniform(low, high)); };
  Instance problem{Eigen::MatrixXd(l, n), random.uniform_vector(l, 1, 10)};
  if (random.below(2) == 0) problem.weights.setOnes();
  const Eigen::VectorXd line = random.normal_vector(n);
  const Eigen::VectorXd centres = random.normal_vector(4 * n);
  const double small = power(-13, -1);

  for (Index i = 0; i < l; ++i) {
    Eigen::VectorXd point = random.uniform_vector(n, -1, 1);
    const auto centre = centres.segment(random.below(seed % 2 == 0 ? 2 : 4) * n, n);
    if (family == Family::clusters) point = centre + 0.05 * point;
    if (family == Family::nearly_collinear) point = random.normal() * line + small * point;
    if (family == Family::lattice) point = (2 * point).array().round();
    if (family == Family::far_outliers && i % 5 == 4) point /= small;
    if (family == Family::near_duplicates) point = centre + small * point;
    if (family == Family::wild_weights) problem.weights(i) = i % 4 == 3 ? 0 : power(-12, 12);
    if (family == Family::nested_scales) point *= power(-14, 0);
    problem.points.row(i) = point;
  }
  if (family == Family::dominant_weight) balance_first_point(problem, 1 + small);
  if (family == Family::barely_off_a_point) balance_first_point(problem, 1 - small);
  return problem;
}

}  // namespace reference

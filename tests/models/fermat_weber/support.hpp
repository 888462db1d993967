#pragma once

// Lets a test forbid Eigen to allocate.
#define EIGEN_RUNTIME_NO_MALLOC

#include "families.hpp"
#include "splitvi/models/fermat_weber.hpp"
#include "support/catch.hpp"
#include "support/instruction_sets.hpp"
#include "support/vectors.hpp"

namespace fw = splitvi::fermat_weber;
namespace fw_detail = splitvi::detail::fermat_weber;
using reference::Family;
using reference::Instance;
using reference::Long;
using reference::make_instance;
using splitvi::Status;
using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Instance unweighted_instance(const MatrixXd& points) {
  return {points, VectorXd::Ones(points.rows())};
}

/// Weights uniform in [1, 10] and coordinates uniform in [10, 100].
inline Instance paper_instance(Index l, Index n, std::uint64_t seed) {
  Random random(seed);
  return {random.uniform_vector(l * n, 10, 100).reshaped(l, n), random.uniform_vector(l, 1, 10)};
}

/// Pairs of equal weight on opposite rays from the origin, which is therefore the optimum, though not the
/// mean.
inline Instance balanced(const Instance& half) {
  const Index l = half.points.rows();
  Instance whole{MatrixXd(2 * l, half.points.cols()), VectorXd(2 * l)};
  whole.points << half.points, -0.25 * half.points;
  whole.weights << half.weights, half.weights;
  return whole;
}

inline Long objective_at_origin(const Instance& problem) {
  return reference::objective(problem, VectorXd::Zero(problem.points.cols()));
}

/// The objective is that of the location, and the gap covers its distance from an independent optimum.
inline void check_claims(const Instance& problem, const fw::Result<>& result, Long optimum) {
  const Long objective = reference::objective(problem, result.location);
  CHECK(std::abs(result.objective - objective) <= 1e-12L * objective);
  CHECK(objective - optimum <= result.gap);
  CHECK(result.warm_start_iterations + result.madm_iterations == result.iterations);
}

inline void check_solved(const Instance& problem, const fw::Result<>& result, Long optimum) {
  CHECK(result.status == Status::solved);
  CHECK(result.gap <= 1e-9 * result.objective);
  check_claims(problem, result, optimum);
}

inline bool same_bits(const fw::Result<>& one, const fw::Result<>& other) {
  return one.location == other.location && one.objective == other.objective && one.gap == other.gap &&
         one.status == other.status;
}

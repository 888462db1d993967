// Optima in long double, by methods that share nothing with the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "splitvi/core/types.hpp"

namespace reference {

using splitvi::Index;
using Long = long double;
using LongVector = splitvi::Vector<Long>;
using LongMatrix = splitvi::Matrix<Long>;

struct Instance {
  Eigen::MatrixXd points;
  Eigen::VectorXd weights;
};

/// Σ a_i (‖origin + y − b_i‖² + smoothing²)^½. An origin among the points keeps the differences exact.
inline Long objective(const Instance& problem, const double* origin, const Long* y, Long smoothing = 0) {
  const Index l = problem.points.rows(), n = problem.points.cols();
  const double *b = problem.points.data(), *a = problem.weights.data();
  const Index row_stride = problem.points.rowStride(), col_stride = problem.points.colStride();
  Long total = 0;
  for (Index i = 0; i < l; ++i) {
    Long square = smoothing * smoothing;
    for (Index k = 0; k < n; ++k) {
      const Long offset = (Long{origin[k]} - b[i * row_stride + k * col_stride]) + (y ? y[k] : 0);
      square += offset * offset;
    }
    total += a[i] * std::sqrt(square);
  }
  return total;
}

inline Long objective(const Instance& problem, const Eigen::VectorXd& location) {
  return objective(problem, location.data(), nullptr);
}

/// The least value of a convex function on an interval, by golden section.
inline Long golden_minimum(const std::function<Long(Long)>& function, Long low, Long high) {
  const Long ratio = (std::sqrt(5.0L) - 1) / 2;
  Long left = high - ratio * (high - low), right = low + ratio * (high - low);
  Long at_left = function(left), at_right = function(right);
  for (int round = 0; round < 75; ++round) {
    if (at_left < at_right) {
      high = std::exchange(right, left);
      left = high - ratio * (high - low);
      at_right = std::exchange(at_left, function(left));
    } else {
      low = std::exchange(left, right);
      right = low + ratio * (high - low);
      at_left = std::exchange(at_right, function(right));
    }
  }
  return std::min(at_left, at_right);
}

/// The optimum over the plane's set of origin + (u, v) with low ≤ u ≤ high and v in `slice(u)`.
inline Long planar_optimum(const Instance& problem, const Eigen::Vector2d& origin, Long low, Long high,
                           const std::function<std::pair<Long, Long>(Long)>& slice) {
  const auto best_in_slice = [&](Long u) {
    const auto at = [&](Long v) {
      const Long y[] = {u, v};
      return objective(problem, origin.data(), y);
    };
    return golden_minimum(at, slice(u).first, slice(u).second);
  };
  return golden_minimum(best_in_slice, low, high);
}

/// Newton's step on the smoothed objective, by Gauss-Jordan elimination.
inline LongVector newton_step(const Instance& problem, const Eigen::VectorXd& origin, const LongVector& y,
                              Long smoothing) {
  const Index n = y.size();
  LongMatrix system = LongMatrix::Zero(n, n + 1);
  LongVector offset(n);
  for (Index i = 0; i < problem.points.rows(); ++i) {
    for (Index k = 0; k < n; ++k) offset(k) = (Long{origin(k)} - problem.points(i, k)) + y(k);
    const Long square = offset.squaredNorm() + smoothing * smoothing,
               pull = problem.weights(i) / std::sqrt(square);
    for (Index j = 0; j < n; ++j) {
      system(j, j) += pull * (1 + 1e-17L);
      system(j, n) -= pull * offset(j);
      for (Index k = 0; k < n; ++k) system(j, k) -= pull * offset(j) * offset(k) / square;
    }
  }
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const Long factor = i == j ? 0 : system(i, j) / system(j, j);
      for (Index k = j; k <= n; ++k) system(i, k) -= factor * system(j, k);
    }
  }
  return system.col(n).cwiseQuotient(system.diagonal());
}

/// The optimum, from above: the best of the points themselves and of a path of ever less smoothed minima.
inline Long optimum(const Instance& problem) {
  Eigen::VectorXd origin = problem.points.row(0);
  Long best = objective(problem, origin);
  for (Index i = 1; i < problem.points.rows(); ++i) {
    const Eigen::VectorXd point = problem.points.row(i);
    if (const Long value = objective(problem, point); value < best) {
      best = value;
      origin = point;
    }
  }
  const Long scale = best / problem.weights.cast<Long>().sum();
  LongVector y = LongVector::Zero(origin.size()), next;
  for (int level = 0; level < 17 && scale > 0; ++level) {
    const Long smoothing = scale * std::pow(10.0L, Long(-level));
    for (int round = 0; round < 30; ++round) {
      const Long value = objective(problem, origin.data(), y.data(), smoothing);
      LongVector step = newton_step(problem, origin, y, smoothing);
      Long gain = 0;
      for (int halving = 0; halving < 50 && !(gain > 0) && step.norm() > 1e-6L * smoothing;
           ++halving, step /= 2) {
        next = y + step;
        gain = value - objective(problem, origin.data(), next.data(), smoothing);
      }
      if (gain > 0) y = next;
      if (!(gain > 1e-18L * value)) break;
    }
    best = std::min(best, objective(problem, origin.data(), y.data()));
  }
  return best;
}

}  // namespace reference

// The Fermat-Weber experiment of He, Wang and Yang.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "splitvi/core/observer.hpp"
#include "splitvi/core/options.hpp"
#include "splitvi/core/random.hpp"

namespace support::weber {

using splitvi::Index;

/// l points in n dimensions with coordinates uniform in [10, 100] and weights uniform in [1, 10], the same
/// under every standard library.
struct Instance {
  Instance(Index n, Index l, std::uint64_t seed) : points(l, n), weights(l) {
    splitvi::detail::Random random(seed);
    for (Index i = 0; i < l; ++i) {
      weights(i) = random.uniform(1, 10);
      for (Index k = 0; k < n; ++k) points(i, k) = random.uniform(10, 100);
    }
  }

  /// L = 0.075 Σ a_i/(nl), the penalty that the Kontogiorgis-Meyer rule heads for.
  double target_penalty() const { return 0.075 * weights.sum() / static_cast<double>(points.size()); }

  Eigen::VectorXd equal_penalties(double beta0) const {
    return Eigen::VectorXd::Constant(weights.size(), beta0);
  }

  /// β_i = 2a_i/‖b_i‖.
  Eigen::VectorXd tuned_penalties() const { return 2 * weights.cwiseQuotient(points.rowwise().norm()); }

  Eigen::MatrixXd points;
  Eigen::VectorXd weights;
};

/// ‖e‖∞ ≤ 1e-6 within 10,000 iterations.
inline splitvi::Options paper_options() { return {.absolute_tolerance = 1e-6, .max_iterations = 10'000}; }

using Watcher = std::function<splitvi::Signal(const splitvi::Progress&)>;

/// Runs a rule in the instance's own units, from y = 0 and λ = 0 with the penalties `beta0`, or from the
/// curvature start if there are none.
splitvi::Summary run_experiment(const Instance& instance, std::string_view rule, const Eigen::VectorXd& beta0,
                                const splitvi::Options& options = paper_options(),
                                const Watcher& watcher = {});

}  // namespace support::weber

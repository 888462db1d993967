// Problems from the literature and from practice, written from their definitions.
#pragma once

#include <vector>

#include "support/literature/fitting.hpp"
#include "support/literature/nonlinear.hpp"

namespace literature {

/// Draws a problem of one kind. Its size grows with `scale`, from 1.
using Kind = Case (*)(Random& random, Index scale);

inline std::vector<Kind> kinds() {
  return {
      [](Random& random, Index scale) { return harker_pang(random, 10 * scale); },
      [](Random&, Index scale) { return murty(8 * scale, false); },
      [](Random&, Index scale) { return murty(8 * scale, true); },
      [](Random&, Index scale) { return obstacle(15 * scale); },
      [](Random&, Index) { return cournot(); },
      [](Random&, Index) { return river_basin(); },
      [](Random& random, Index scale) { return matrix_game(random, 5 * scale, false); },
      [](Random& random, Index scale) { return matrix_game(random, 5 * scale, true); },
      [](Random& random, Index scale) { return parallel_roads(random, 6 * scale); },
      [](Random&, Index) { return canneries(); },
      [](Random&, Index scale) { return klee_minty(3 + scale / 2); },
      [](Random& random, Index scale) { return linear_regression(random, 60 * scale); },
      [](Random& random, Index scale) { return logistic_regression(random, 100 * scale); },
      [](Random& random, Index scale) { return poisson_regression(random, 60 * scale); },
      [](Random& random, Index) { return uneven_features(random, std::pow(10, random.uniform(1.5, 3))); },
      [](Random& random, Index) { return hilbert(4 + random.below(3)); },
      [](Random& random, Index scale) { return collinear_features(random, 4 * scale); },
      [](Random& random, Index scale) { return lasso(random, 20 * scale); },
      [](Random& random, Index scale) { return basis_pursuit(random, 20 * scale); },
      [](Random&, Index scale) { return total_variation(20 * scale, 0); },
      [](Random&, Index scale) { return total_variation(20 * scale, 1e6); },
      [](Random& random, Index scale) { return isotonic_regression(random, 12 * scale); },
      [](Random&, Index) { return nearest_correlation(); },
      [](Random& random, Index scale) { return trust_region(random, 6 * scale); },
      [](Random&, Index) { return kanzow(0); },
      [](Random& random, Index) { return kanzow(random.uniform(1, 6)); },
      [](Random& random, Index scale) { return hyperbolic_sine(random, scale * scale); },
      [](Random& random, Index scale) { return exponential(random, scale * scale); },
      [](Random& random, Index scale) { return cube(random, 3 * scale); },
      [](Random& random, Index scale) { return arctangent(random, 3 * scale); },
      [](Random& random, Index scale) { return common_offset(random, 6 * scale, true); },
      [](Random& random, Index scale) { return common_offset(random, 6 * scale, false); },
      [](Random& random, Index scale) { return log_utilities(random, 6 * scale * scale, true); },
      [](Random& random, Index scale) { return log_utilities(random, 6 * scale, false); },
      [](Random& random, Index scale) { return fractional_power(random, 6 * scale); },
      [](Random& random, Index scale) { return water_filling(random, 8 * scale); },
      [](Random& random, Index scale) { return softmax(random, 6 * scale); },
      [](Random&, Index scale) { return maximum_entropy(scale == 1 ? 6 : 10 * scale * scale); },
      [](Random& random, Index scale) { return entropic_transport(random, 5 * scale, 1); },
      [](Random& random, Index scale) { return entropic_transport(random, 5 * scale, 0.03); },
      [](Random& random, Index scale) { return occupations(random, 6 * scale); },
  };
}

}  // namespace literature

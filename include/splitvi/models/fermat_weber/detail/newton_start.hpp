#pragma once

#include <array>
#include <cmath>
#include <limits>

#include "splitvi/models/fermat_weber/detail/evaluation.hpp"
#include "splitvi/models/fermat_weber/detail/point_set.hpp"
#include "splitvi/models/fermat_weber/result.hpp"

namespace splitvi::detail::fermat_weber {

/// The start for one of very many small groups: plain Newton steps from `y`, for as long as they descend. On
/// a few dozen points they cost a fifth of the steps of `NewtonPhase`, which is left with the proof and the
/// hard cases. Returns the number of passes.
template <Real Scalar>
Index take_plain_newton_steps(const PointSet<Scalar>& set, Coordinates<Scalar>& y) {
  using Sums = EvaluationSums<Scalar>;
  constexpr Index most_passes = 6;
  if (!is_narrow(set.dimension) || set.rows > longest_run || !set.has_moderate_weights()) return 0;
  const auto n = static_cast<std::size_t>(set.dimension);
  const NarrowRun<Scalar> run(set.points, 0, set.rows);
  const auto evaluate = set.points.kernels->evaluate_quickly[n - 2];
  const Scalar unit = 1 / set.length_scale;

  Triple<Scalar> trial{};
  for (std::size_t k = 0; k < n; ++k) trial[k] = y(Index(k));
  Scalar least_objective = std::numeric_limits<Scalar>::max();
  for (Index passes = 1;; ++passes) {
    Triple<Scalar> gradient{}, first_column{};
    std::array<Scalar, Sums::scalar_count> scalars{};
    Sums sums{{trial.data(), nullptr, set.length_scale, set.weight_scale},
              nullptr,
              1,
              false,
              gradient.data(),
              first_column.data(),
              scalars.data()};
    sums.strongest = std::numeric_limits<Scalar>::max();  // No row is wanted.
    if (!evaluate(run, sums) || scalars[Sums::objective] >= least_objective) return passes;
    least_objective = scalars[Sums::objective];
    for (std::size_t k = 0; k < n; ++k) y(Index(k)) = trial[k];

    const Scalar inverse = 1 / scalars[Sums::curvature];
    const Scalar m_yy = n == 2 ? scalars[Sums::curvature] - first_column[0] : scalars[Sums::m_yy];
    const auto [direction, determinant] =
        newton_direction(shares_of(first_column, m_yy, scalars[Sums::m_yz], inverse), gradient);
    if (!(determinant > std::sqrt(epsilon<Scalar>)) || passes == most_passes) return passes;
    const Scalar factor = inverse / determinant;
    for (std::size_t k = 0; k < n; ++k) trial[k] -= opaque(factor * direction[k]) * unit;

    // As in `NewtonPhase::propose`, with the nearer points counting for more.
    const Scalar relative_factor = factor * scalars[Sums::curvature_decay] * inverse;
    const Scalar gain = factor * dot(direction, gradient) / 2;
    if (gain * (relative_factor * relative_factor * dot(direction, direction)) <=
        Scalar(default_relative_gap / 2) * least_objective) {
      for (std::size_t k = 0; k < n; ++k) y(Index(k)) = trial[k];
      return passes;
    }
  }
}

}  // namespace splitvi::detail::fermat_weber

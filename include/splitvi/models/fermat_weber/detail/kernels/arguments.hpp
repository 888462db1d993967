// What the kernels read and write, in types that every instruction set shares.
#pragma once

#include <limits>

#include "splitvi/models/fermat_weber/detail/row_runs.hpp"

namespace splitvi::detail::fermat_weber {

/// A squared scaled distance below this counts as zero.
template <Real Scalar>
inline constexpr Scalar tiny = Scalar(0x1p-900);
/// In a rough pass, whose distances are about 1, it keeps 1/d³ within the range of `float`.
template <>
inline constexpr float tiny<float> = 0x1p-60F;

/// Of some unscaled weights.
template <Real Scalar>
struct WeightSummary {
  Scalar total = 0, positive_count = 0, heaviest = 0;
  /// The least that is not zero, so a negative weight shows here.
  Scalar lightest = std::numeric_limits<Scalar>::max();
};

/// For each coordinate: Σ a_i b_i, and the maxima of b and −b over the points of positive weight.
template <Real Scalar>
struct CoordinateSummary {
  Scalar *moment, *highest, *minus_lowest;
};

/// The location y = rounded + remainder/length_scale of a pass, and its scaled units.
template <Real Scalar>
struct Frame {
  const Scalar *rounded, *remainder;
  Scalar length_scale, weight_scale;
};

/// M takes a third of a pass. Of a large input, a quarter gives it to two or three digits.
inline constexpr Index thinning = 4;

/// The sums of an `Evaluation` over one part of the points.
template <Real Scalar>
struct EvaluationSums {
  /// The places in `scalars`. M_yy and M_yz complete M in three dimensions. Its trace is w, unless
  /// it is thinned.
  enum : Index { objective, curvature, curvature_decay, weight_at_y, m_yy, m_yz, m_trace, scalar_count };

  Frame<Scalar> frame;
  const Scalar* probe;  ///< v, or null if this run adds nothing to M. The narrow kernels take the first axis.
  Scalar rough_unit;    ///< The scaled length that a rough pass takes for 1: a power of two.
  bool thins;           ///< A narrow kernel may sum M over one pack in `thinning`.
  Scalar *gradient, *probe_product, *scalars;
  Scalar strongest = 0;  ///< The largest a_i/d_i, and its row.
  Index strongest_row = -1;
};

/// The columns, or the rows, that a wide kernel takes at once. They share the loads of all else.
inline constexpr Index bundle = 4;

/// The rows that MADM's sweep takes at once. θ is stored tile by tile, and within a tile by coordinate.
inline constexpr Index tile_rows = 64;

/// The fields of `BlockState` for a tile, one entry a point.
template <Real Scalar>
struct alignas(simd::cache_line) TileStates {
  Scalar penalty[tile_rows], stationarity[tile_rows], coupling[tile_rows], curvature[tile_rows];
};

/// What a `Sweep` shows its kernels.
template <Real Scalar>
struct SweepState {
  /// The sums that follow the n coordinates of Σξ_i.
  enum : Index { objective_sum, minorant_sum, penalty_sum, squared_coupling };

  Frame<Scalar> frame;
  Scalar *theta, *beta;
  Scalar least_distance;           ///< The floor on d_i in β_i = a_i/d_i.
  Scalar length_unit, force_unit;  ///< They turn scaled units into those of the rule.
};

/// One iteration of a `Sweep`.
template <Real Scalar>
struct SweepStep {
  const Scalar* step;  ///< y⁺ − y.
  Scalar gamma;
  /// A `PenaltyControl`, and a function that asks it for the penalties of `count` points from row `first` on.
  /// So the sweep is compiled once for all rules. The function is null if no penalty is due to change.
  void* control;
  void (*ask)(void* control, Index first, Index count, TileStates<Scalar>& states);
};

/// How a run of alternating directions begins.
template <Real Scalar>
struct SweepStart {
  bool zero_multipliers = false;  ///< λ_i = 0, in place of a_i u_i.
  Scalar penalty = 0;             ///< One β for all points, or 0.
  Vector<Scalar> penalties{};     ///< One β_i a point, or none. With neither, β_i = a_i/d_i.
  bool unit_free = false;         ///< The rule and β₀ see lengths and weights relative to their means.
};

}  // namespace splitvi::detail::fermat_weber

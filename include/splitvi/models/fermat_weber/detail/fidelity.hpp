// A large input is approached through ever more faithful passes: samples, then all points in rough
// arithmetic, and only then exact ones. The cheap passes choose the start. They prove nothing.
#pragma once

#include <algorithm>
#include <concepts>

#include "splitvi/core/types.hpp"
#include "splitvi/models/fermat_weber/result.hpp"

namespace splitvi::detail::fermat_weber {

/// How faithfully a pass reads the points.
struct Fidelity {
  /// The first sample has about this many rows, which puts its optimum within a sixtieth of the spread.
  static constexpr Index first_sample = 4096;
  /// Each sample is this many times as large as the one before, and the last has one row in this many.
  static constexpr Index growth = 16;
  /// With fewer rows, the passes over the first sample would cost more than they save.
  static constexpr Index fewest_sampled_rows = 8 * first_sample;
  /// A bound on the relative error of a rough pass's objective.
  static constexpr double rough_noise = 4e-4;

  Index stride = 1;    ///< One row in this many.
  bool rough = false;  ///< In `float`.

  static Fidelity first_for(Index rows) { return {rows >= fewest_sampled_rows ? rows / first_sample : 1}; }

  bool exact() const { return stride == 1 && !rough; }

  Fidelity next(bool rough_pays) const {
    if (stride >= 3 * growth) return {std::max(growth, stride / growth)};
    return {1, stride > 1 && rough_pays};
  }

  /// The relative error of the objective at which further passes of this kind gain nothing. The optimum of a
  /// sample of m rows is itself about 1/2m too high.
  double accuracy(Index rows) const {
    return rough ? default_relative_gap : 0.25 * static_cast<double>(stride) / static_cast<double>(rows);
  }

  /// Bounds the work that a start wastes where the cheap passes mislead.
  Index most_steps() const { return rough ? 4 : stride > growth ? 24 : 12; }
};

/// A Newton method that can change its `Fidelity`.
///
/// - `propose` plans a step, and returns the relative error of the objective that it is expected to leave.
/// - `try_proposal` measures that step, and accepts or rejects it.
/// - `move_on` measures at another fidelity: at the proposal if it is trusted, or else where it stands.
///
/// The last two return false if the sums show bad input, or units that the sample chose badly.
template <class Newton, class... Context>
concept Multilevel = requires(Newton& newton, Context&... context, bool trusted) {
  { newton.fidelity() } -> std::same_as<Fidelity>;
  { newton.rough_pays() } -> std::same_as<bool>;
  { newton.propose(context...) } -> std::floating_point;
  { newton.try_proposal(context...) } -> std::same_as<bool>;
  { newton.move_on(context..., Fidelity{}, trusted) } -> std::same_as<bool>;
};

/// Takes a method from its sample to its first exact pass. Returns false if it has to start without a sample.
template <class... Context, Multilevel<Context...> Newton>
bool refine_start(Newton& newton, Index rows, Context&... context) {
  for (Index steps = 0; !newton.fidelity().exact();) {
    const Fidelity now = newton.fidelity();
    const bool settled = newton.propose(context...) <= now.accuracy(rows);
    const bool leaves = settled || steps >= now.most_steps();
    steps = leaves ? 0 : steps + 1;
    if (!(leaves ? newton.move_on(context..., now.next(newton.rough_pays()), settled)
                 : newton.try_proposal(context...)))
      return false;
  }
  return true;
}

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/fermat_weber/detail/evaluation.hpp"
#include "splitvi/models/fermat_weber/detail/fidelity.hpp"
#include "splitvi/models/fermat_weber/detail/point_set.hpp"

namespace splitvi::detail::fermat_weber {

/// The pass that fills in an `Evaluation` from its `y` and `probe`. It stores nothing for a point.
///
/// A tally's sums are g, Mv, those of `EvaluationSums` and those of the weights. Its record is
/// (−a_i/d_i, a_i, b_i).
template <Real Scalar>
class EvaluationPass {
 public:
  /// Each row of a sample stands for `stride` rows. The first pass over all rows of a sampled set checks
  /// their weights, and a bad coordinate spoils the sums. Returns false if a sampled set needs a full
  /// summary.
  template <Team T>
  bool operator()(T& team, PointSet<Scalar>& set, Evaluation<Scalar>& at, Fidelity fidelity = {}) {
    const Index n = set.dimension;
    thins_ = thins_ && set.sampled && fidelity.stride == 1;
    const bool checks = set.weights_sampled && fidelity.stride == 1;
    reshape(reduction_, set.parts(), tally_width(n), 1, n + 2);
    const Tally<Scalar> all = team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      add_part(set, at, fidelity, checks, part, tally);
    });
    if (checks && !set.take_weights(all.sums.data() + 2 * n + Sums::scalar_count, all.maxima.data()))
      return false;
    read_totals(all, set, Scalar(fidelity.stride), at);
    if (!set.sampled) return true;
    if (!finite_sums(all) || !(at.curvature > 0) || at.objective > longest_mean_distance * set.total_weight)
      return false;
    thins_ = (!fidelity.exact() || converges_slowly(set, at)) &&
             -all.least(0) * Scalar(fidelity.stride) <= most_thinned_share * at.curvature;
    if (!fidelity.exact()) rough_unit_ = std::ldexp(Scalar(1), std::ilogb(set.total_weight / at.curvature));
    return true;
  }

 private:
  using Sums = EvaluationSums<Scalar>;
  /// In units that a sample chose. Beyond it, products of lengths come too near to overflow.
  static constexpr Scalar longest_mean_distance = Scalar(0x1p300);
  /// M is thinned only if no point had more than this share of w in the pass before.
  static constexpr Scalar most_thinned_share = Scalar(0.01);
  /// A run of long rows has about this many numbers, so that its second reading finds it in the first cache.
  static constexpr Index numbers_in_a_run = 2048;

  /// A thinned M weakens the proof. After the first exact pass, that is worth it only in many dimensions,
  /// where a pronounced top direction means that several more passes will follow and that the proof is tight.
  static bool converges_slowly(const PointSet<Scalar>& set, const Evaluation<Scalar>& at) {
    constexpr auto least_imbalance = Scalar(1e-6);
    return !is_narrow(set.dimension) && at.probe_product.norm() > pronounced_share<Scalar> * at.curvature &&
           at.gradient.norm() > least_imbalance * set.total_weight;
  }

  EIGEN_DONT_INLINE void add_part(const PointSet<Scalar>& set, const Evaluation<Scalar>& at,
                                  Fidelity fidelity, bool checks, Index part, Tally<Scalar>& tally) const {
    const Points<Scalar>& points = set.points;
    const Kernels<Scalar>& kernels = *points.kernels;
    const Index n = set.dimension;
    Scalar* totals = tally.sums.data();
    Sums sums{{at.y.rounded.data(), at.y.remainder.data(), set.length_scale, set.weight_scale},
              nullptr,
              rough_unit_,
              thins_,
              totals,
              totals + n,
              totals + 2 * n};
    WeightSummary<Scalar> weights;

    const bool narrow = is_narrow(n), by_rows = points.by_rows();
    const bool probed = !narrow && at.probe.squared_norm() > 0;
    Index runs = 0;
    bool quick = at.y.representable() && (!narrow || set.has_moderate_weights());
    const Index most = narrow ? longest_run : by_rows ? padded(numbers_in_a_run / n + 1) : longest_wide_run;
    for_each_run(points, set.begin(part), set.end(part), fidelity.stride,
                 narrow ? most : std::min(most, longest_wide_run), [&](Index first, Index count) {
                   if (narrow) {
                     const NarrowRun<Scalar> run(points, first, count);
                     quick = quick && (fidelity.rough ? kernels.evaluate_roughly
                                                      : kernels.evaluate_quickly)[n - 2](run, sums);
                     if (!quick) kernels.evaluate_narrow[n - 2](run, sums);
                     if (checks) set.add_weights(run, weights);
                   } else {
                     sums.probe = probed && (!thins_ || runs++ % thinning == 0) ? at.probe.data() : nullptr;
                     split_run(points, first, count, [&](const WeightedRun<Scalar>& run) {
                       quick = quick && (by_rows ? kernels.evaluate_by_rows
                                                 : kernels.evaluate_by_columns)[sums.probe != nullptr](
                                            points.b, run, sums);
                       if (!quick) kernels.evaluate_wide(points.b, run, sums);
                       if (checks) set.add_weights(run.a, run.count, weights);
                     });
                   }
                 });

    set.write_weights(weights, sums.scalars + Sums::scalar_count, tally.maxima.data());
    if (sums.strongest_row < 0) return;
    tally.least(0) = -sums.strongest;
    tally.least(1) = points.weight(sums.strongest_row) * set.weight_scale;
    for (Index k = 0; k < n; ++k) tally.least(k + 2) = points.b(sums.strongest_row, k);
  }

  static void read_totals(const Tally<Scalar>& all, const PointSet<Scalar>& set, Scalar stride,
                          Evaluation<Scalar>& at) {
    const Index n = set.dimension;
    const Scalar *product = all.sums.data() + n, *scalars = product + n;
    at.gradient.assign(all.sums.data(), n, stride);
    const Scalar trace = scalars[Sums::m_trace];
    at.proven_share = trace > 0 ? trace / scalars[Sums::curvature] : 0;
    at.probe_product.assign(product, n, trace > 0 ? stride / at.proven_share : 0);
    at.objective = scalars[Sums::objective] * stride;
    at.curvature = scalars[Sums::curvature] * stride;
    at.curvature_decay = scalars[Sums::curvature_decay] * stride;
    at.weight_at_y = scalars[Sums::weight_at_y] * stride;
    at.inverse_distance = -all.least(0) / set.least_weight;
    at.nearest_weight = all.least(1) * stride;
    at.nearest.assign(all.least.data() + 2, n);
    if (n != 3) return;
    at.shares = shares_of({product[0], product[1], product[2]}, scalars[Sums::m_yy], scalars[Sums::m_yz],
                          trace > 0 ? 1 / trace : 0);
    at.multiply_probe();
  }

  Reduction<Scalar> reduction_;
  bool thins_ = false;
  /// The harmonic mean of the distances in the latest pass, which outliers do not move.
  Scalar rough_unit_ = 1;
};

}  // namespace splitvi::detail::fermat_weber

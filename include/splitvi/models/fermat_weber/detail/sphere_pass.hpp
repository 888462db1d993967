#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "splitvi/models/fermat_weber/detail/fidelity.hpp"
#include "splitvi/models/fermat_weber/detail/kernels/sphere_kernels.hpp"
#include "splitvi/models/fermat_weber/detail/point_set.hpp"

namespace splitvi::detail::fermat_weber {

/// What one pass learns at a place, in radians and scaled weights. With the angles d_i and the directions u_i
/// of the other places, the Hessian is wI − M with M = Σ a_i cot d_i u_i u_iᵀ.
struct SphereEvaluation {
  NorthEast centre;
  double objective = 0;         ///< f = Σ a_i d_i
  NorthEast pull;               ///< Σ a_i u_i, which is minus the gradient.
  double curvature = 0;         ///< w = Σ a_i cot d_i, the trace of M.
  NorthEast first_column;       ///< Of M.
  double curvature_decay = 0;   ///< Σ a_i/sin² d_i
  double weight_at_centre = 0;  ///< Less the weight at the antipode.
  double spread = 0;            ///< max d_i
  NorthEast nearest;            ///< The place with the largest a_i cot d_i.

  /// The steepest rate of descent.
  double slope() const { return std::max(pull.norm() - weight_at_centre, 0.0); }

  /// The Hessian's least eigenvalue.
  double least_curvature() const {
    return curvature / 2 - (first_column - NorthEast{curvature / 2, 0}).norm();
  }
};

/// Names the first place before row `end` that is off the sphere, if there is one.
inline void require_places(const Table<double>& places, Index end) {
  for (Index row = 0; row < end; ++row) require_on_sphere(places(row, 0), places(row, 1), "in row ", row);
}

/// The passes over places in degrees. They store nothing for a place, and read samples roughly too.
template <Team T, std::same_as<double> Scalar = double>
class SpherePass {
 public:
  /// The direction of the weighted mean in space, of one row in `stride`. It checks their ranges.
  NorthEast mean(T& team, const PointSet<Scalar>& places, Index stride) {
    const SphereFrame frame = frame_at({0, 0}, places);
    const Tally<double> all = reduce(team, places, [&](Index part, Tally<double>& tally) {
      double excess = 0;
      for_each_run(places.points, places.begin(part), places.end(part), stride, longest_sphere_run,
                   [&](Index first, Index count) {
                     excess = std::max(
                         excess, sphere_kernels_for(places.points)
                                     .sum_headings({places.points, first, count}, frame, tally.sums.data()));
                   });
      if (excess > 0) require_places(places.points.b, places.end(part));
    });
    const double north = all.sums(0), east = all.sums(1), up = all.sums(2);
    return {std::atan2(north, std::hypot(up, east)) / degree, std::atan2(east, up) / degree};
  }

  /// Fills in an evaluation from its centre, and returns as `EvaluationPass` does.
  bool evaluate(T& team, PointSet<Scalar>& places, SphereEvaluation& at, Fidelity fidelity) {
    const bool checks = places.weights_sampled && fidelity.stride == 1;
    const SphereFrame frame = frame_at(at.centre, places);
    const Tally<double> all = reduce(team, places, [&](Index part, Tally<double>& tally) {
      evaluate_part(places, frame, fidelity, checks, part, tally);
    });
    if (checks &&
        !places.take_weights(all.sums.data() + SphereSums::count, all.maxima.data() + minus_lightest))
      return false;
    const auto sum = [&](Index k) { return all.sums(k) * static_cast<double>(fidelity.stride); };
    at = {.centre = at.centre,
          .objective = sum(SphereSums::objective),
          .pull = {sum(SphereSums::pull_north), sum(SphereSums::pull_east)},
          .curvature = sum(SphereSums::curvature),
          .first_column = {sum(SphereSums::m_nn), sum(SphereSums::m_ne)},
          .curvature_decay = sum(SphereSums::curvature_decay),
          .weight_at_centre = sum(SphereSums::weight_at_centre),
          .spread = all.maxima(spread),
          .nearest = all.least(0) < 0 ? NorthEast{all.least(1), all.least(2)} : at.centre};
    return finite_sums(all) && at.objective > 0 && all.maxima(excess_degrees) <= 0;
  }

  /// Writes some rows of `offsets` by column, and returns the largest angle of a place with a weight.
  static double project(const PointSet<Scalar>& places, NorthEast centre, Index begin, Index end,
                        double* offsets) {
    const SphereFrame frame = frame_at(centre, places);
    double largest = 0;
    for_each_run(places.points, begin, end, 1, longest_sphere_run, [&](Index first, Index count) {
      largest = std::max(largest, sphere_kernels_for(places.points)
                                      .project({places.points, first, count}, frame, offsets + first,
                                               offsets + places.points.count() + first));
    });
    return largest;
  }

  /// A reduction whose record is a key and a place.
  template <std::invocable<Index, Tally<double>&> Work>
  Tally<double> reduce(T& team, const PointSet<Scalar>& places, const Work& work) {
    reshape(reduction_, places.parts(), tally_width(2), maxima, 3);
    return team.reduce(reduction_, [&](Index part, Tally<double> tally) { work(part, tally); });
  }

 private:
  enum : Index { minus_lightest, spread, excess_degrees, maxima };

  static SphereFrame frame_at(NorthEast centre, const PointSet<Scalar>& places) {
    return {centre.north, wrapped(centre.east), std::sin(centre.north * degree), cos_latitude(centre.north),
            places.weight_scale};
  }

  static void evaluate_part(const PointSet<Scalar>& places, const SphereFrame& frame, Fidelity fidelity,
                            bool checks, Index part, Tally<double>& tally) {
    const SphereKernels& kernels = sphere_kernels_for(places.points);
    SphereSums sums{tally.sums.data()};
    WeightSummary<double> weights;
    for_each_run(places.points, places.begin(part), places.end(part), fidelity.stride, longest_sphere_run,
                 [&](Index first, Index count) {
                   const NarrowRun<double> run(places.points, first, count);
                   (!fidelity.exact() && places.has_moderate_weights() ? kernels.evaluate_roughly
                                                                       : kernels.evaluate)(run, frame, sums);
                   if (checks) places.add_weights(run, weights);
                 });
    places.write_weights(weights, sums.totals + SphereSums::count, &tally.maxima(minus_lightest));
    tally.maxima(spread) = sums.spread;
    tally.maxima(excess_degrees) = sums.excess;
    if (sums.strongest_row < 0) return;
    tally.least(0) = -sums.strongest;
    for (Index k = 0; k < 2; ++k) tally.least(k + 1) = places.points.b(sums.strongest_row, k);
  }

  Reduction<double> reduction_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/fermat_weber/detail/evaluation_sums.hpp"

namespace splitvi::detail::fermat_weber {

/// What one pass learns at y, in scaled units. With d_i = ‖y − b_i‖ and u_i = (y − b_i)/d_i, the sums run
/// over the points apart from y. The Hessian is wI − M, with M = Σ (a_i/d_i) u_i u_iᵀ.
template <Real Scalar>
struct Evaluation {
  ExtendedLocation<Scalar> y;
  Coordinates<Scalar> probe;          ///< A unit vector v, or zero if Mv is not wanted.
  Scalar objective = 0;               ///< f = Σ a_i d_i
  Scalar curvature = 0;               ///< w = Σ a_i/d_i
  Scalar curvature_decay = 0;         ///< Σ a_i/d_i², which bounds how fast the Hessian falls away from y.
  Scalar inverse_distance = 0;        ///< At least max 1/d_i, which bounds that too.
  Scalar weight_at_y = 0;             ///< The weight of the points that lie at y.
  Coordinates<Scalar> gradient;       ///< g = Σ a_i u_i
  Coordinates<Scalar> probe_product;  ///< Mv
  Coordinates<Scalar> nearest;        ///< The point with the largest a_i/d_i, unscaled.
  Scalar nearest_weight = 0;          ///< Its a_i.
};

/// How far the optimum can lie below f(y), from the Hessian and a subgradient of norm `slope` at y, or
/// infinity if that proves nothing. `rounding` is the relative error of the sums.
///
/// M ⪰ 0 has trace w, so Mv alone bounds its largest eigenvalue, and with it the Hessian's least, μ. Within r
/// of y a term keeps the share d_i/(d_i + r) of its curvature, so f keeps a μ_r of at least
/// μ − rΣa_i/d_i² and at least μ(1 − r/min d_i). If μ_r ≥ 2·slope/r, the optimum lies within r, and at most
/// slope²/2μ_r lower.
template <Real Scalar>
Scalar second_order_fall(const Evaluation<Scalar>& at, Scalar slope, Scalar rounding) {
  const Scalar w = at.curvature, seen = at.probe_product.dot(at.probe) / w;
  const Scalar lean = seen - Scalar(0.5), across = (at.probe_product / w - seen * at.probe).norm();
  const Scalar least = w * (Scalar(0.5) - std::sqrt(lean * lean + across * across) - 8 * rounding);
  const Scalar radius = 4 * slope / least;
  const Scalar kept =
      least - radius * std::min(at.curvature_decay, least * at.inverse_distance) * (1 + rounding);
  return least > 0 && kept >= least / 2 ? slope * (slope / (2 * kept)) : infinity<Scalar>;
}

/// The pass that fills in `Evaluation` from their `y` and `probe`. It stores nothing for a point.
template <Real Scalar>
class EvaluationPass {
 public:
  template <Team T>
  void operator()(T& team, const PointSet<Scalar>& point_set, Evaluation<Scalar>& evaluation) {
    const Index n = point_set.dimension;
    using Sums = EvaluationSums<Scalar>;
    reshape(reduction_, point_set.parts(), tally_width(n), 0, n + 2);
    const Tally<Scalar> all = team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      Sums::add_part(point_set, evaluation.y, evaluation.probe, part, tally);
    });
    evaluation.gradient.assign(all.sums.data(), n);
    evaluation.probe_product.assign(all.sums.data() + n, n);
    evaluation.objective = all.sums(2 * n + Sums::objective);
    evaluation.curvature = all.sums(2 * n + Sums::curvature);
    evaluation.curvature_decay = all.sums(2 * n + Sums::curvature_decay);
    evaluation.inverse_distance = -all.least(0) / point_set.least_weight;
    evaluation.weight_at_y = all.sums(2 * n + Sums::weight_at_y);
    evaluation.nearest_weight = all.least(1);
    evaluation.nearest.assign(all.least.data() + 2, n);
  }

 private:
  Reduction<Scalar> reduction_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "splitvi/models/fermat_weber/detail/extended_location.hpp"
#include "splitvi/models/fermat_weber/detail/small_hessian.hpp"

namespace splitvi::detail::fermat_weber {

/// The share of w from which an eigenvalue of M stands out enough for the probe to follow it.
template <Real Scalar>
inline constexpr Scalar pronounced_share = Scalar(0.3);

/// What one pass learns at y, in scaled units. With d_i = ‖y − b_i‖ and u_i = (y − b_i)/d_i, the sums run
/// over the points apart from y. The Hessian is wI − M, with M = Σ (a_i/d_i) u_i u_iᵀ.
template <Real Scalar>
struct Evaluation {
  ExtendedLocation<Scalar> y;
  Coordinates<Scalar> probe;  ///< A unit vector v, or zero if Mv is not wanted. In the plane, the first axis.
  Scalar objective = 0;       ///< f = Σ a_i d_i
  Scalar curvature = 0;       ///< w = Σ a_i/d_i
  Scalar curvature_decay = 0;         ///< Σ a_i/d_i², which bounds how fast the Hessian falls away from y.
  Scalar inverse_distance = 0;        ///< At least max 1/d_i, which bounds that too.
  Scalar weight_at_y = 0;             ///< The weight of the points that lie at y.
  Coordinates<Scalar> gradient;       ///< g = Σ a_i u_i
  Coordinates<Scalar> probe_product;  ///< Mv
  Coordinates<Scalar> nearest;        ///< The point with the largest a_i/d_i, unscaled.
  Scalar nearest_weight = 0;          ///< Its a_i.
  /// Where M is estimated from some of the points, their share of w. Each term is convex, so the Hessian is
  /// at least this multiple of the estimate.
  Scalar proven_share = 1;
  Shares<Scalar> shares{};  ///< M/w, in three dimensions.

  /// Sets Mv from the whole of M.
  void multiply_probe() {
    const Triple<Scalar> v{probe(0), probe(1), probe(2)};
    for (std::size_t j = 0; j < 3; ++j) probe_product(Index(j)) = curvature * dot(shares[j], v);
  }

  /// Turns v along Newton's step (wI − M)⁻¹g, in three dimensions. A model that knows only Mv has the same
  /// step.
  void probe_newton_step() {
    const Triple<Scalar> step = newton_direction(shares, {gradient(0), gradient(1), gradient(2)}).first;
    if (!(dot(step, step) > std::numeric_limits<Scalar>::min() / epsilon<Scalar>)) return;
    const Scalar length = std::sqrt(dot(step, step));
    for (std::size_t j = 0; j < 3; ++j) probe(Index(j)) = step[j] / length;
    multiply_probe();
  }

  /// At least the largest eigenvalue of M/w. M ⪰ 0 has trace w, so Mv alone gives a bound.
  Scalar top_share_bound() const {
    if (probe.size() == 3) return largest_share_bound(shares);
    const Scalar seen = probe_product.dot(probe) / curvature, lean = seen - Scalar(0.5);
    const Scalar across = (probe_product / curvature - seen * probe).norm();
    return Scalar(0.5) + std::sqrt(lean * lean + across * across);
  }
};

/// How far the optimum can lie below f(y), from the Hessian and a subgradient of norm `slope` at y, if that
/// proves anything. `rounding` is the relative error of the sums.
///
/// Let μ be the Hessian's least eigenvalue. Within r of y a term keeps the share d_i/(d_i + r) of its
/// curvature, so f keeps a μ_r of at least μ − rΣa_i/d_i² and at least μ(1 − r/min d_i). If
/// μ_r ≥ 2·slope/r, the optimum lies within r, and at most slope²/2μ_r lower.
template <Real Scalar>
std::optional<Scalar> second_order_fall(const Evaluation<Scalar>& at, Scalar slope, Scalar rounding) {
  if (!(at.curvature > 0)) return std::nullopt;
  const Scalar least = at.proven_share * at.curvature * (1 - at.top_share_bound() - 8 * rounding);
  if (!(least > 0)) return std::nullopt;
  const Scalar radius = 4 * slope / least;
  const Scalar kept =
      least - radius * std::min(at.curvature_decay, least * at.inverse_distance) * (1 + rounding);
  if (!is_finite(kept) || kept < least / 2) return std::nullopt;
  return slope * (slope / (2 * kept));
}

}  // namespace splitvi::detail::fermat_weber

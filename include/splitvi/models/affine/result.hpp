#pragma once

#include <string>

#include "splitvi/core/result.hpp"

namespace splitvi::affine {

/// With h(λ) = Σ_{λ_i>0} λ_i l_i + Σ_{λ_i<0} λ_i u_i and ∞-norms, `relative_residual` is the largest of
///
///     (distance of Ax from [l, u]) / (1 + ‖Ax‖)
///     ‖Mx + q − Aᵀλ‖ / (1 + max(‖Mx‖, ‖q‖, ‖Aᵀλ‖))
///     |xᵀMx + qᵀx − h(λ)| / (1 + max(|xᵀMx|, |qᵀx|, |h(λ)|))
///
/// and `residual` is the larger of ‖Mx + q − Aᵀλ‖ and ‖Ax − P[Ax − λ]‖, where P clamps to [l, u].
template <Real Scalar>
struct Result : Summary {
  Vector<Scalar> x{};
  /// One for each row of A: positive where l holds the row, negative where u does.
  Vector<Scalar> lambda{};
  /// If `infeasible`: μ with Aᵀμ = 0 and h(μ) > 0. If `unbounded`: the μ that goes with `ray`.
  Vector<Scalar> certificate{};
  /// If `unbounded`: a direction d that no bound stops, with Mᵀd + Aᵀμ = 0 and qᵀd < h(μ). For a symmetric M,
  /// μ = 0.
  Vector<Scalar> ray{};
  /// How many of the iterations were steps of polishing.
  Index polishing_steps = 0;
  /// Numerical factorisations in this call.
  Index factorizations = 0;
  /// Symbolic analyses since the solver was made.
  Index analyses = 0;
  /// The linear solver that ran.
  std::string linear_solver{};
};

}  // namespace splitvi::affine

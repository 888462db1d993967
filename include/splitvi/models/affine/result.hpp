#pragma once

#include <string>

#include "splitvi/core/result.hpp"

namespace splitvi::affine {

/// `relative_residual` is the largest componentwise backward error: of each row of l ≤ Ax ≤ u, of each row of
/// Mx + q = Aᵀλ and of the complementarity gap, each against the sizes of its own terms. `error_estimate` is
/// the relative length of a Newton step, or of what the rate of convergence implies. Neither depends on
/// units.
///
/// In ∞-norms, `residual` is the larger of ‖Mx + q − Aᵀλ‖ and ‖Ax − P[Ax − λ]‖, where P clamps to [l, u].
/// Below, h(λ) = Σ_{λ_i>0} λ_i l_i + Σ_{λ_i<0} λ_i u_i.
template <Real Scalar>
struct Result : Summary {
  Vector<Scalar> x{};
  /// One for each row of A: positive where l holds the row, negative where u does.
  Vector<Scalar> lambda{};
  /// If `infeasible`: μ with Aᵀμ = 0 and h(μ) > 0. If `unbounded`: the μ that goes with `ray`.
  Vector<Scalar> certificate{};
  /// If `unbounded`: a direction d that no bound stops, with Mᵀd + Aᵀμ = 0 and qᵀd < h(μ). For a symmetric M,
  /// μ = 0 and x is feasible.
  Vector<Scalar> ray{};
  /// How many of the iterations were steps of polishing.
  Index polishing_steps = 0;
  /// Numerical factorisations in this call.
  Index factorizations = 0;
  /// Symbolic analyses since the solver was made.
  Index analyses = 0;
  /// The linear solver that ran.
  std::string linear_solver{};
  /// How many of the iterations were interior-point steps.
  Index barrier_steps = 0;
};

}  // namespace splitvi::affine

#pragma once

#include "splitvi/core/result.hpp"

namespace splitvi::detail::fermat_weber {

/// The default bound on gap/objective.
inline constexpr double default_relative_gap = 1e-9;

}  // namespace splitvi::detail::fermat_weber

namespace splitvi::fermat_weber {

/// `relative_residual` is gap/objective. `residual` is the gap, except from a `Splitting`, where it is the
/// ∞-norm of the natural residual.
template <Real Scalar = double>
struct Result : Summary {
  Vector<Scalar> location{};
  /// Σ a_i‖location − b_i‖.
  Scalar objective = detail::infinity<Scalar>;
  /// A proven bound on objective − optimum, rounding included, whatever the status.
  Scalar gap = detail::infinity<Scalar>;
  /// The iterations of each phase in this call. They add up to `iterations`.
  Index warm_start_iterations = 0, madm_iterations = 0;
  /// How often this call read the points.
  Index passes = 0;
};

}  // namespace splitvi::fermat_weber

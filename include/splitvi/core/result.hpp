#pragma once

#include <string>

#include "splitvi/core/status.hpp"
#include "splitvi/core/types.hpp"

namespace splitvi {

/// Where a solve stands.
struct Progress {
  Index iterations = 0;                                 ///< Iterations done in this call.
  double residual = detail::infinity<double>;           ///< In the problem's own units.
  double relative_residual = detail::infinity<double>;  ///< Free of units.
  double seconds = 0;                                   ///< Wall time in this call.
  /// An estimate of the relative distance to the nearest solution, or infinity where none was made.
  double error_estimate = detail::infinity<double>;
};

/// What the result of every solver and model starts with. The residuals belong to the returned point.
struct Summary : Progress {
  Status status = Status::iteration_limit;
};

/// A point w = (x, y, λ).
template <Real Scalar>
struct Point {
  Vector<Scalar> x{};
  Vector<Scalar> y{};
  Vector<Scalar> lambda{};
};

/// The result of a solver on a `Problem`. Its `residual` is the ∞-norm of the natural residual e(w).
template <Real Scalar>
struct Result : Summary, Point<Scalar> {
  /// If `infeasible`: a vector d with dᵀ(Ax + By) < dᵀb for all x in X and y in Y.
  Vector<Scalar> certificate{};
  /// Evaluations of f and g, or of their resolvents, in this call.
  Index operator_calls = 0;
  /// The method and the policies that ran.
  std::string method{};
};

}  // namespace splitvi

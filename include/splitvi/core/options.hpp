#pragma once

#include <chrono>
#include <limits>
#include <optional>

#include "splitvi/core/types.hpp"

namespace splitvi {

/// When a solve ends, for every solver and model. Each tolerance that is set must hold for `solved`. With
/// none set, the default relative tolerance of the scalar type or the model applies.
struct Options {
  /// Bound on `relative_residual`, which does not depend on units.
  std::optional<double> relative_tolerance{};
  /// Bound on `residual`, in the problem's own units.
  std::optional<double> absolute_tolerance{};
  /// Ends the run on the test of the method's own paper, with this ε, in place of the tolerances. They still
  /// decide between `solved` and `stopped`.
  std::optional<double> paper_tolerance{};
  /// Iterations in this call.
  Index max_iterations = 100'000;
  /// Wall time in this call.
  std::chrono::duration<double> time_limit{std::numeric_limits<double>::infinity()};
  /// Threads to use, or 0 for OpenMP's default. The answer does not depend on it.
  int threads = 0;
};

/// The relative tolerance of the generic solvers where `Options` sets no tolerance.
template <Real Scalar>
inline constexpr double default_tolerance = std::numeric_limits<Scalar>::digits < 53    ? 1e-4
                                            : std::numeric_limits<Scalar>::digits == 53 ? 1e-8
                                                                                        : 1e-10;

}  // namespace splitvi

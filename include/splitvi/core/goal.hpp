#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>

#include "splitvi/core/detail/deadline.hpp"
#include "splitvi/core/detail/require.hpp"
#include "splitvi/core/options.hpp"
#include "splitvi/core/status.hpp"

namespace splitvi {

/// What a method reports about its current point.
struct Check {
  /// False if the point was not measured at this iteration. The residuals are then ignored.
  bool measured = true;
  double residual = detail::infinity<double>;
  double relative_residual = detail::infinity<double>;
  /// The quantity that the method's paper compares with ε.
  double paper_residual = detail::infinity<double>;
  /// Set to end the run as `infeasible`, `unbounded`, `stalled` or `not_finite`. Only the loop says `solved`.
  std::optional<Status> verdict{};
  /// An estimate of the relative distance to the nearest solution, which a relative tolerance bounds too. A
  /// model whose residual is a proven gap leaves it empty.
  std::optional<double> error_estimate{};
};

/// The validated options of one call, with its clock running.
class Goal {
 public:
  Goal(const Options& options, double default_relative_tolerance) : options_(options) {
    if (!options_.relative_tolerance && !options_.absolute_tolerance) {
      options_.relative_tolerance = default_relative_tolerance;
    }
    detail::require_nonnegative("relative_tolerance", options.relative_tolerance.value_or(0));
    detail::require_nonnegative("absolute_tolerance", options.absolute_tolerance.value_or(0));
    detail::require_nonnegative("paper_tolerance", options.paper_tolerance.value_or(0));
    detail::require(options.max_iterations >= 0, "max_iterations", options.max_iterations, "at least 0");
    detail::require(options.time_limit.count() >= 0, "time_limit", options.time_limit.count(), "at least 0");
    detail::require(options.threads >= 0, "threads", options.threads, "at least 0");
  }

  /// At least one of its two tolerances is set.
  const Options& options() const { return options_; }

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  bool out_of_time() const {
    return detail::is_finite(options_.time_limit.count()) && seconds() >= options_.time_limit.count();
  }

  /// The time at which work that cannot be resumed, such as a factorisation, is dropped. It lies a little
  /// past the limit, so that a run in short slices loses no small ones.
  detail::Deadline deadline() const {
    const std::chrono::duration<double> allowed = options_.time_limit + std::chrono::milliseconds(250);
    if (!detail::is_finite(allowed.count()) || allowed > std::chrono::years(1)) return {};
    return {start_ + std::chrono::duration_cast<Clock::duration>(allowed)};
  }

  /// The bound on `error_estimate`, if there is a relative tolerance ε. It is ε^¾, which leaves a quarter of
  /// the digits to the problem's conditioning before the residual must fall further.
  std::optional<double> error_tolerance() const {
    if (!options_.relative_tolerance) return std::nullopt;
    return std::pow(*options_.relative_tolerance, 0.75);
  }

  bool residuals_met_by(const Check& check) const {
    return check.measured && within(check.residual, options_.absolute_tolerance) &&
           within(check.relative_residual, options_.relative_tolerance);
  }

  bool met_by(const Check& check) const {
    return residuals_met_by(check) && within(check.error_estimate.value_or(0), error_tolerance());
  }

  /// The residual by which points are ranked.
  double merit(const Check& check) const {
    return options_.absolute_tolerance ? check.residual : check.relative_residual;
  }

 private:
  using Clock = std::chrono::steady_clock;

  static bool within(double value, std::optional<double> tolerance) {
    return !detail::is_nan(value) && (!tolerance || value <= *tolerance);
  }

  Options options_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace splitvi

// Whether a point solves a `Problem`. docs/statuses.md says what is measured.
#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/error_history.hpp"
#include "splitvi/accuracy/newton_correction.hpp"
#include "splitvi/accuracy/verification_schedule.hpp"

namespace splitvi::detail {

/// Measures the backward error of every iterate, and the distance to the solution of those that pass.
template <Real Scalar>
class AccuracyTest {
 public:
  template <AnyProblem P>
  explicit AccuracyTest(const ProblemOracle<P>& oracles)
      : scaling(oracles),
        newton_(oracles.x.size(), oracles.y.size(), oracles.b.size()),
        history_(oracles.x.size() + oracles.y.size()),
        c_(oracles.b.size()),
        stacked_(oracles.x.size() + oracles.y.size()),
        x_change_(oracles.x.size()),
        y_change_(oracles.y.size()) {}

  Scaling<Scalar> scaling;

  /// Forgets what was learnt along the way to the old point.
  void restart() {
    history_.restart();
    schedule_ = {};
  }

  /// The next point's y solves its equations by construction, so it is measured only if the rest may pass.
  void presume_y_exact() { y_exact_ = true; }

  /// The largest error and the largest terms of the latest point, in the equilibrated problem.
  Scalar scaled_error() const { return scaled_error_; }
  Scalar scaled_terms() const { return scaled_terms_; }

  /// The largest distance over residual that has kept a point from passing, or 1.
  Scalar amplification() const { return schedule_.amplification<Scalar>(); }

  /// Brings the scales up to date at w, which is the run's point after `steps` steps. False if a force is not
  /// finite.
  template <AnyProblem P>
  bool follow(ProblemOracle<P>& oracles, const Point<Scalar>& w, Index steps) {
    if (!load(oracles, w)) return false;
    scaling.x.slopes.follow(oracles.x, w.x, slopes_are_due(steps));
    scaling.y.slopes.follow(oracles.y, w.y, slopes_are_due(steps));
    if (scaling.outdated(w)) scaling.update(oracles, w, c_);
    return true;
  }

  /// A point that has not `moved` is looked at again, as by a resumed run, and must not count twice.
  template <AnyProblem P>
  Check check(ProblemOracle<P>& oracles, const Point<Scalar>& w, const Goal& goal, Index steps, bool moved,
              bool last) {
    const bool y_exact = std::exchange(y_exact_, false) && !last;
    if (!(moved ? follow(oracles, w, steps) : load(oracles, w))) {
      return {.residual = not_a_number<double>, .relative_residual = not_a_number<double>};
    }
    scaling.y.presumed_exact = y_exact;
    Check check = residuals(oracles, w);
    scaling.y.presumed_exact = false;
    if (y_exact && (goal.residuals_met_by(check) || check.relative_residual < rounding_of_step()))
      check = residuals(oracles, w);
    const auto residual = static_cast<Scalar>(check.relative_residual);
    stack(w.x, w.y, stacked_);
    // Residuals in other slopes are no measure of progress.
    const Index slopes_version = scaling.x.slopes.version() + scaling.y.slopes.version();
    if (std::exchange(slopes_version_, slopes_version) != slopes_version) history_.restart();
    if (moved) history_.record(stacked_, residual);
    check.error_estimate =
        std::max(secant_estimate(w), amplification() * std::max(residual, epsilon<Scalar>));

    const bool passes = goal.residuals_met_by(check);
    if (passes && goal.error_tolerance()) {
      if (schedule_.is_due(check, goal, steps) || last) return verify(oracles, w, goal, steps);
      check.error_estimate = VerificationSchedule::unverified(*check.error_estimate, goal);
    } else if (passes || last) {
      const Scalar newton = newton_.estimate(oracles, scaling, w, c_, goal, Effort::rough, true);
      check.error_estimate = std::max(*check.error_estimate, static_cast<double>(newton));
    }
    return check;
  }

  /// The check at a point off the run's path, in the scales of the latest one.
  template <AnyProblem P>
  Check check_aside(ProblemOracle<P>& oracles, const Point<Scalar>& w, const Goal& goal) {
    Check check = residuals_at(oracles, w);
    if (goal.residuals_met_by(check)) {
      check.error_estimate = newton_.estimate(oracles, scaling, w, c_, goal, Effort::thorough, false);
    }
    return check;
  }

  /// The residuals alone, in the scales of the latest point.
  template <AnyProblem P>
  Check residuals_at(ProblemOracle<P>& oracles, const Point<Scalar>& w) {
    return load(oracles, w) ? residuals(oracles, w) : Check{.measured = false};
  }

  /// ‖e_x‖₂ at a point.
  template <AnyProblem P>
  Scalar x_residual(ProblemOracle<P>& oracles, const Point<Scalar>& w) {
    multiply_transpose(oracles.x.map(), w.lambda, scaling.x.pull);
    if (!scaling.x.load(oracles.x, w.x)) return 0;
    scaling.x.residual(oracles.x, w.x);
    return scaling.x.error.norm();
  }

 private:
  using Effort = typename NewtonCorrection<Scalar>::Effort;

  template <AnyProblem P>
  bool load(ProblemOracle<P>& oracles, const Point<Scalar>& w) {
    oracles.coupling(w.x, w.y, c_);
    multiply_transpose(oracles.x.map(), w.lambda, scaling.x.pull);
    multiply_transpose(oracles.y.map(), w.lambda, scaling.y.pull);
    return scaling.x.load(oracles.x, w.x) && scaling.y.load(oracles.y, w.y) && all_finite(c_);
  }

  /// A NaN among the three wins.
  static double worst(Scalar a, Scalar b, Scalar c) {
    return static_cast<double>(is_nan(a + b + c) ? a + b + c : std::max({a, b, c}));
  }

  template <AnyProblem P>
  Check residuals(ProblemOracle<P>& oracles, const Point<Scalar>& w) {
    Check check;
    check.residual =
        worst(scaling.x.residual(oracles.x, w.x), scaling.y.residual(oracles.y, w.y), max_norm(c_));
    check.relative_residual =
        worst(scaling.x.backward_error(oracles.x, w.x), scaling.y.backward_error(oracles.y, w.y),
              max_norm(c_.cwiseQuotient(scaling.row_terms())));
    scaled_error_ = max_norm(c_.cwiseProduct(scaling.row_factors()));
    scaled_terms_ = scaled_error_;
    for (const Stationarity<Scalar>* block : {&scaling.x, &scaling.y}) {
      scaled_error_ = std::max(scaled_error_, max_norm(block->units.cwiseProduct(block->error)));
      scaled_terms_ = std::max(scaled_terms_, max_norm(block->units.cwiseProduct(block->terms)));
    }
    return check;
  }

  Scalar secant_estimate(const Point<Scalar>& w) {
    if (!history_.has_secant()) return 0;
    unstack(history_.older(), x_change_, y_change_);
    const Scalar resolution = newton_.resolution();
    return history_.remaining_share() *
           std::max(relative_error(x_change_ -= w.x, w.x, scaling.x.slopes.lengths(), resolution),
                    relative_error(y_change_ -= w.y, w.y, scaling.y.slopes.lengths(), resolution));
  }

  /// Measures everything afresh at w, so that no scale comes from another point.
  template <AnyProblem P>
  Check verify(ProblemOracle<P>& oracles, const Point<Scalar>& w, const Goal& goal, Index steps) {
    if (steps > 0) {
      scaling.x.slopes.measure(oracles.x, w.x);
      scaling.y.slopes.measure(oracles.y, w.y);
    }
    scaling.update(oracles, w, c_);
    Check check = residuals(oracles, w);
    check.error_estimate =
        std::max(secant_estimate(w), amplification() * static_cast<Scalar>(check.relative_residual));
    if (!goal.residuals_met_by(check)) return check;

    const auto estimate = [&] {
      return newton_.estimate(oracles, scaling, w, c_, goal, Effort::thorough, history_.has_secant());
    };
    Scalar distance = estimate();
    if (newton_.amplification() > one_sided_limit() && !scaling.x.slopes.ill_conditioned) {
      scaling.x.slopes.ill_conditioned = scaling.y.slopes.ill_conditioned = true;
      residuals(oracles, w);
      distance = estimate();
    }
    check.error_estimate =
        std::max(distance, secant_estimate(w) / (newton_.converged() ? secant_margin<Scalar> : 1));
    schedule_.record(check.relative_residual, *check.error_estimate, steps);
    return check;
  }

  /// Beyond this amplification, the error of one-sided differences could hide a softer direction still.
  static Scalar one_sided_limit() { return Scalar(0.01) / std::sqrt(epsilon<Scalar>); }

  /// The error that an exact step may leave in y, as a large penalty multiplies its rounding.
  static double rounding_of_step() { return std::pow(static_cast<double>(epsilon<Scalar>), 0.6); }

  NewtonCorrection<Scalar> newton_;
  ErrorHistory<Scalar> history_;
  Vector<Scalar> c_, stacked_, x_change_, y_change_;
  VerificationSchedule schedule_;
  Index slopes_version_ = 0;
  Scalar scaled_error_ = 0, scaled_terms_ = 0;
  bool y_exact_ = false;
};

}  // namespace splitvi::detail

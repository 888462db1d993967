#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/error_history.hpp"
#include "splitvi/accuracy/relative_error.hpp"
#include "splitvi/accuracy/verification_schedule.hpp"
#include "splitvi/linear/detail/gmres.hpp"

namespace splitvi::detail::consensus {

/// The distance of y from the nearest solution. A point whose residuals pass is verified by a Newton step on
///
///     g(y) + Σ f_i(y + b_i) = 0
///
/// in which springs stand in for the sets. GMRES takes one sum over the blocks for each product, so each is
/// an iteration of its own. Every process holds the same copy.
template <Real Scalar>
class ErrorEstimate {
 public:
  explicit ErrorEstimate(Index size) : gmres_(size, 20), history_(size), units_(size), vector_(size) {}

  void restart() {
    history_.restart();
    schedule_ = {};
    phase_ = Phase::idle;
  }

  void start_again() { phase_ = Phase::starting; }

  /// Whether a verification is under way, and whether it still needs its right-hand side.
  bool verifying() const { return phase_ != Phase::idle; }
  bool starting() const { return phase_ == Phase::starting; }

  /// The move of y whose resistance `take` needs next.
  const Vector<Scalar>& direction() const { return vector_; }

  /// Sets the estimate of a point that was just measured, and starts to verify it if that is due.
  void judge(Check& check, const Vector<Scalar>& y, const Vector<Scalar>& lengths, const Goal& goal,
             Index steps) {
    const auto residual = std::max(static_cast<Scalar>(check.relative_residual), epsilon<Scalar>);
    history_.record(y, residual);
    secant_ = history_.has_secant()
                  ? history_.remaining_share() * relative_error(y - history_.older(), y, lengths)
                  : 0;
    check.error_estimate = std::max(secant_, schedule_.amplification<Scalar>() * residual);
    phase_ = Phase::idle;
    // At the level of rounding, a Newton step would have nothing to work on.
    if (!goal.residuals_met_by(check) || !goal.error_tolerance() || residual <= 16 * epsilon<Scalar>) return;
    if (schedule_.is_due(check, goal, steps)) phase_ = Phase::starting;
    check.error_estimate = VerificationSchedule::unverified(*check.error_estimate, goal);
  }

  /// Takes in the net force on y if `starting`, and otherwise the resistance to `direction`. `terms` are the
  /// sizes of the forces.
  void take(const Dense auto& sum, Check& check, const Vector<Scalar>& y, const Vector<Scalar>& lengths,
            const Vector<Scalar>& terms, Index steps) {
    if (starting()) {
      units_ = lengths.cwiseSqrt().cwiseQuotient(terms.cwiseSqrt());
      noise_ = epsilon<Scalar> * safe_norm(units_.cwiseProduct(terms));
      gmres_.start(vector_ = units_.cwiseProduct(sum));
    } else {
      gmres_.step(vector_ = units_.cwiseProduct(sum));
    }
    phase_ = Phase::solving;
    const bool converged = gmres_.residual() <= 4 * noise_;
    vector_ = units_.cwiseProduct(gmres_.direction());
    if (!converged && !gmres_.exhausted() && gmres_.steps() < std::max(least_steps, steps / 2)) return;

    const Scalar unseen = gmres_.amplification() * std::max(gmres_.residual(), noise_) /
                          std::sqrt(static_cast<Scalar>(y.size()));
    gmres_.solution(vector_);
    vector_ = units_.array() * (vector_.array().abs() + unseen);
    const Scalar resolution = 10 * gmres_.amplification() * epsilon<Scalar>;
    check.error_estimate = std::max({relative_error(vector_, y, lengths, resolution),
                                     secant_ / (converged ? secant_margin<Scalar> : 1),
                                     static_cast<Scalar>(check.relative_residual)});
    schedule_.record(check.relative_residual, *check.error_estimate, steps);
    phase_ = Phase::idle;
  }

 private:
  enum class Phase { idle, starting, solving };

  /// A verification may take this many products, or half as many as the run has taken steps.
  static constexpr Index least_steps = 20;

  Gmres<Scalar> gmres_;
  ErrorHistory<Scalar> history_;
  VerificationSchedule schedule_;
  Vector<Scalar> units_, vector_;
  Scalar noise_ = 0, secant_ = 0;
  Phase phase_ = Phase::idle;
};

}  // namespace splitvi::detail::consensus

// What a penalty rule is, and the control that holds every rule to MADM's convergence condition.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include "splitvi/core/detail/require.hpp"

namespace splitvi {

/// What a rule knows about one block of rows after an iteration.
template <Real Scalar>
struct BlockState {
  Index block = 0;          ///< Its index i.
  Index iteration = 0;      ///< k: the iterations finished, from 1.
  Scalar allowance = 0;     ///< η_k.
  Scalar penalty = 0;       ///< β_i.
  Scalar stationarity = 0;  ///< p = ‖e_x,i‖, a force.
  Scalar coupling = 0;      ///< q = ‖c_i‖, a length.
  Scalar curvature = 0;     ///< The local slope of the operator, or 0 where it is unknown.
};

/// `propose(block)` returns the next β_i. Different blocks may be asked from different threads at once.
///
/// Optional:
/// - `allowance(k)`, a schedule η_k ≥ 0 in place of `paper_allowance`;
/// - `due(k)`, false at the iterations where the rule need not be asked;
/// - `reset(blocks)`, called before the first iteration, for a rule that keeps state;
/// - `name`, for the result.
template <class T, class Scalar>
concept PenaltyRule = requires(T& rule, const BlockState<Scalar>& block) {
  { rule.propose(block) } -> std::convertible_to<Scalar>;
};

/// η_k = min(1, max(1, k − 100)⁻²), the schedule of He, Wang and Yang.
inline double paper_allowance(Index iteration) {
  const auto late = static_cast<double>(std::max<Index>(1, iteration - 100));
  return 1 / (late * late);
}

/// Keeps each proposal within β/(1 + η_k) ≤ β⁺ ≤ (1 + η_k)β, and Σ log(1 + η_k) within a budget. The
/// allowances therefore have a finite sum whatever the rule and its schedule ask for.
template <Real Scalar, PenaltyRule<Scalar> Rule>
class PenaltyControl {
 public:
  PenaltyControl(Rule rule, double budget) : rule_(std::move(rule)), budget_(budget) {
    detail::require_nonnegative("allowance_budget", budget);
  }

  /// Starts the schedule again.
  void reset(Index blocks) {
    iteration_ = 0;
    spent_ = 0;
    if constexpr (requires { rule_.reset(blocks); }) rule_.reset(blocks);
  }

  /// Moves on to the next iteration and grants its allowance.
  void advance() {
    ++iteration_;
    due_ = spent_ < budget_;
    if constexpr (requires { rule_.due(iteration_); }) due_ = due_ && rule_.due(iteration_);
    const double wanted = due_ ? scheduled() : 0;
    const double granted = wanted > 0 ? std::min({wanted, std::expm1(budget_ - spent_), 1e30}) : 0;
    spent_ += std::log1p(granted);
    allowance_ = static_cast<Scalar>(granted);
    shrink_ = 1 / (1 + allowance_);
  }

  /// False if no penalty can change at this iteration, so that a splitting need not measure its blocks.
  bool due() const { return due_; }
  Index iteration() const { return iteration_; }
  Scalar allowance() const { return allowance_; }
  const Rule& rule() const { return rule_; }

  /// The next β_i.
  Scalar next(Index block, Scalar penalty, Scalar stationarity, Scalar coupling, Scalar curvature) {
    const BlockState<Scalar> state{block, iteration_, allowance_, penalty, stationarity, coupling, curvature};
    return hold(penalty, static_cast<Scalar>(rule_.propose(state)));
  }

  /// The value nearest to a proposal that the allowance lets a penalty take. NaN leaves it as it is.
  Scalar hold(Scalar penalty, Scalar proposal) const {
    const Scalar held = std::min(std::max(proposal, penalty * shrink_), penalty * (1 + allowance_));
    return detail::is_nan(proposal) ? penalty : held;
  }

 private:
  double scheduled() {
    if constexpr (requires { rule_.allowance(iteration_); }) {
      return static_cast<double>(rule_.allowance(iteration_));
    } else {
      return paper_allowance(iteration_);
    }
  }

  Rule rule_;
  double budget_;
  double spent_ = 0;
  Index iteration_ = 0;
  Scalar allowance_ = 0, shrink_ = 1;
  bool due_ = false;
};

}  // namespace splitvi

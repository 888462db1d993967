#pragma once

#include <algorithm>

#include "splitvi/penalties/windowed_penalty.hpp"
#include "splitvi/solvers/detail/barrier/scaled_problem.hpp"

namespace splitvi::detail::affine {

/// H = diag(β). The self-adaptive test compares a force with a length, so the rule sees β/ω, where the unit ω
/// is the problem's own ratio of the two. It is a power of two, so that the change of units rounds nothing.
template <Real Scalar>
class RowPenalties {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;

  /// A window costs at least as much as the factorisation that may end it, given in iterations.
  WindowedPenalty rule(double factor_cost) const {
    return WindowedPenalty({.window = std::max<Index>(5, static_cast<Index>(factor_cost)),
                            .factor = 8,
                            .mu = 0.3,
                            .lowest = static_cast<double>(1 / reach_),
                            .highest = static_cast<double>(reach_),
                            .leaping_windows = shared_ ? 0 : 60});
  }

  explicit RowPenalties(bool shared) : shared_(shared) {}

  /// The work of an iterative linear solver grows with the spread of the penalties, so it gets a narrow one.
  void resize(const Problem& problem, bool iterative) {
    if (iterative) reach_ = 32;
    beta_.setOnes(problem.rows());
    root_ = beta_;
  }

  const Vec& beta() const { return beta_; }
  /// √β.
  const Vec& root() const { return root_; }
  Scalar unit() const { return unit_; }
  Index blocks() const { return shared_ ? 1 : beta_.size(); }

  /// A start with multipliers tells which rows are likely to be active.
  void start(const Problem& problem, const Vec& lambda, Scalar stiffness) {
    unit_ = nearest_power_of_two(stiffness);
    share(problem, 2 * unit_);
    const Scalar contrast = shared_ || lambda.isZero(0) ? 1 : std::min<Scalar>(64, reach_ / 2);
    for (Index i = 0; i < beta_.size(); ++i) {
      if (problem.l(i) != problem.u(i)) beta_(i) *= lambda(i) != 0 ? contrast : 1 / contrast;
    }
    root_ = beta_.cwiseSqrt();
  }

  /// Hands the rule p = β|y − y⁺| and q = |Ax⁺ − y⁺|. True if the linear system has changed, as it has
  /// if the unit `changed`.
  template <PenaltyRule<Scalar> Rule>
  bool adapt(PenaltyControl<Scalar, Rule>& control, const Problem& problem, const Vec& Ax, const Vec& y,
             const Vec& dy, bool changed) {
    const Scalar inverse_unit = 1 / unit_;
    const auto next = [&](Index block, Scalar beta, Scalar force, Scalar length) {
      const Scalar chosen = unit_ * control.next(block, beta * inverse_unit, force * inverse_unit, length, 0);
      changed |= chosen != beta;
      return chosen;
    };
    if (shared_) {
      const Scalar level = next(0, level_, beta_.cwiseProduct(dy).norm(), (Ax - y).norm());
      if (changed) share(problem, level);
    } else {
      for (Index i = 0; i < beta_.size(); ++i) {
        beta_(i) = next(i, beta_(i), beta_(i) * std::abs(dy(i)), std::abs(Ax(i) - y(i)));
      }
    }
    if (changed) root_ = beta_.cwiseSqrt();
    return changed;
  }

  /// Moves the unit toward a measured stiffness, and says whether it moved.
  bool follow(Scalar stiffness) {
    const Scalar before = unit_;
    if (stiffness > 16 * unit_) unit_ = nearest_power_of_two(4 * unit_);
    if (stiffness < unit_ / 16) unit_ = nearest_power_of_two(unit_ / 4);
    return unit_ != before;
  }

 private:
  /// An equality is always active, and a row with no bounds never.
  void share(const Problem& problem, Scalar level) {
    level_ = level;
    beta_.setConstant(problem.rows(), level);
    for (Index i = 0; i < problem.rows(); ++i) {
      if (problem.l(i) == problem.u(i)) beta_(i) *= std::max<Scalar>(1, reach_ / 100);
      if (!problem.has_lower(i) && !problem.has_upper(i)) beta_(i) = unit_ / reach_;
    }
  }

  bool shared_;
  Vec beta_, root_;
  Scalar reach_ = std::is_same_v<Scalar, float> ? 1e3 : 1e5;  // β/ω moves within [1/reach, reach].
  Scalar unit_ = 1, level_ = 1;
};

}  // namespace splitvi::detail::affine

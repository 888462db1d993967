#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include "splitvi/penalties/detail/balanced_penalty.hpp"
#include "splitvi/solvers/detail/stuck_rows.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"

namespace splitvi::detail {

/// The splitting behind `solve`. It works in the units a_j and row factors r_i of `Scaling`, and follows them
/// as the point moves:
///
/// - β_i = level·r_i²·factor_i. A rule moves the level, and sees p = ‖B(y − y⁺)‖_H and q = ‖c⁺‖_H, summed
///   since it was last asked. The factor rises while its row is stuck.
/// - Each sub-VI has a proximal term σ_j = damping/a_j². The damping is slight, and grows while sub-VIs fail.
template <AnyProblem P>
class NormalisedSplitting : public TwoBlockSplitting<P> {
 public:
  using Scalar = typename P::Scalar;

  explicit NormalisedSplitting(P problem)
      : TwoBlockSplitting<P>(std::move(problem)),
        shape_(filled<Scalar>(blocks(), 1)),
        next_shape_(blocks()),
        stuck_rows_(blocks()) {
    this->monitor_ = ConvergenceMonitor<Scalar>(inner_share);
    if (blocks() > 0) this->set_penalty(diagonal_penalty(shape_));
  }

  /// One penalty a row.
  Index blocks() const { return oracles_.b.size(); }

  void solve_x() {
    // The first H is free of any allowance.
    if (this->monitor_.steps() == 0 && blocks() > 0 && follow_rows()) {
      this->move_penalties([&](Index i) { return wanted_penalty(i); });
    }
    const bool x_changed = follow_units(oracles_.x, accuracy_.scaling.x, 0, this->x_.proximal());
    const bool y_changed =
        follow_units(oracles_.y, accuracy_.scaling.y, oracles_.x.size(), this->y_.proximal());
    if (x_changed || y_changed) this->update_metrics();
    TwoBlockSplitting<P>::solve_x();
  }

  void update_multipliers(Scalar gamma) {
    TwoBlockSplitting<P>::update_multipliers(gamma);
    stationarity_ += safe_norm(this->roots_.cwiseProduct(this->y_change_));
    coupling_ += safe_norm(this->roots_.cwiseProduct(this->c_));
    stuck_rows_.record(this->x_.image, this->y_change_, this->c_);
    // A projection in closed form, with γ = 1, leaves only the proximal term in the equations of y.
    if constexpr (ProblemOracle<P>::YOracle::zero) {
      if (!oracles_.y.bounds().is_box() && this->y_.solver().closed_form() && gamma == 1 &&
          damping_ <= slight_damping())
        accuracy_.presume_y_exact();
    }
    failed_ = failed_ || !this->sound_;
    if (!this->sound_) damping_ = std::min(std::max(damping_rise * damping_, slight_damping()), most_damping);
    // With rows, a change would cost the acceleration its history, so it waits for that of H.
    if (this->sound_ && (blocks() == 0 || damping_ > pacing_share)) relax_damping();
  }

  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(PenaltyControl<Scalar, Rule>& control) {
    if (blocks() == 0) return false;
    Scalar p = std::exchange(stationarity_, 0), q = std::exchange(coupling_, 0);
    // A larger H makes each sub-VI harder, which does not pay once they are hard already.
    const Index effort = this->x_.solver().effort() + this->y_.solver().effort();
    const bool hard = failed_ || effort > easy_effort;
    if (hard) q = std::min(p, q);
    if (effort > 0) p = std::max(p, q / (steepest_rise * steepest_rise));
    const Vector<Scalar>& row_terms = accuracy_.scaling.row_terms();
    // Once c is rounding, a large H only multiplies that into λ.
    if (level_ > 1 && max_norm(this->c_.cwiseQuotient(row_terms)) <= row_rounding<Scalar>) q = 0, p = 1;
    const bool relaxes = !std::exchange(failed_, false) && relax_damping();

    level_ = std::clamp(control.next(0, level_, p, q, 0), 1 / widest_level(), widest_level());
    if (control.iteration() >= short_run && !rows_move_together_) stuck_rows_.adapt(row_terms, !hard);
    if (accuracy_.follow(oracles_, w_, 0)) follow_rows();
    const auto next = [&](Index i) { return control.hold(H_.values()(i), wanted_penalty(i)); };
    return this->move_penalties(next) || relaxes;
  }

 protected:
  using TwoBlockSplitting<P>::accuracy_;
  using TwoBlockSplitting<P>::oracles_;
  using TwoBlockSplitting<P>::w_;

 private:
  using TwoBlockSplitting<P>::H_;

  /// The share of the residual that a sub-VI may keep. It is looser than the named methods', to save calls.
  static constexpr Scalar inner_share = Scalar(0.2);
  /// Up to this many projection steps, a sub-VI costs less than the iterations that a larger H saves.
  static constexpr Index easy_effort = 10;
  /// The level's rise in one move where sub-VIs take projection steps, whose number grows with it.
  static constexpr Scalar steepest_rise = 3;
  /// A run this short gains more from the history of its acceleration than from freeing stuck rows.
  static constexpr Index short_run = 16;
  /// H follows the scales only once those have changed by this factor, as each change costs a
  /// factorisation.
  static constexpr Scalar tolerated_change = 4;
  /// The same for σ. A slight term is harmless over a wider range.
  static constexpr Scalar heavy_change = 2, slight_change = 16;

  /// The step of a restrained unknown, in strides. It still crosses any distance in a few iterations.
  static constexpr Scalar most_strides = 3;
  /// An operator is flat where its slope would allow a step this many times longer.
  static constexpr Scalar flat_ratio = 1000;
  /// Strides that triple at each step must not carry a problem with no solution to overflow.
  static constexpr Index wary_steps = std::numeric_limits<Scalar>::max_exponent10 / 2;

  /// Less damping is lost in rounding. The most shortens a sub-VI's step to a thousandth of the point's size.
  static constexpr Scalar least_damping = 1000 * epsilon<Scalar>, most_damping = 1000;
  /// Three failures in a row cross that range from `slight_damping`.
  static constexpr Scalar damping_rise = 1000;
  /// Heavy damping falls slowly, as sub-VIs have failed with less.
  static constexpr Scalar heavy_fall = 4, slight_fall = 30;
  /// Damping above this share of a slope slows the iteration along it.
  static constexpr Scalar pacing_share = Scalar(0.01);

  /// Enough to give a sub-VI one solution, and to keep rounding from moving it.
  static Scalar slight_damping() { return std::pow(epsilon<Scalar>, Scalar(0.4)); }
  /// Beyond this, the rounding of AᵀHA would drown f.
  static Scalar widest_level() { return std::pow(epsilon<Scalar>, Scalar(-0.35)); }

  Scalar wanted_penalty(Index i) const {
    return std::min(level_ * stuck_rows_.factor(i), widest_level()) * shape_(i);
  }

  /// The damping must stay below the slope of the softest direction, or it would set the pace there.
  bool relax_damping() {
    const Scalar softest = std::max(pacing_share / accuracy_.amplification(), least_damping);
    const Scalar least = std::min(slight_damping(), softest);
    if (damping_ <= 2 * least) return false;
    damping_ = std::max(damping_ / (damping_ > slight_damping() ? heavy_fall : slight_fall), least);
    return true;
  }

  static bool differs(const Vector<Scalar>& now, const std::invocable<Index> auto& wanted, Scalar factor) {
    for (Index k = 0; k < now.size(); ++k) {
      if (!(wanted(k) < factor * now(k) && now(k) < factor * wanted(k))) return true;
    }
    return false;
  }

  bool follow_rows() {
    const Vector<Scalar>& factors = accuracy_.scaling.row_factors();
    next_shape_ = factors.cwiseProduct(factors);
    keep_closed_form(oracles_.x);
    keep_closed_form(oracles_.y);
    if (this->monitor_.steps() > 0 && !differs(shape_, next_shape_, tolerated_change)) return false;
    shape_.swap(next_shape_);
    return true;
  }

  /// A resolvent that takes only one step for all unknowns needs AᵀHA to be a multiple of I.
  template <AnyOracle S>
  void keep_closed_form(const S& oracle) {
    if constexpr (S::resolves_on_set && HasResolvent<typename S::OperatorType, Scalar> &&
                  HasEntries<typename S::MapType, Scalar>) {
      if (oracle.size() == 0 || takes_own_steps(oracle)) return;
      Index entries = 0;
      Scalar logs = 0;
      for_each_entry<Scalar>(oracle.map(), [&](Index i, Index /*j*/, Scalar entry) {
        ++entries;
        logs += std::log(next_shape_(i) * entry * entry);
      });
      if (entries != blocks() || !is_finite(logs)) return;
      rows_move_together_ = true;
      const Scalar typical = std::exp(logs / static_cast<Scalar>(entries));
      for_each_entry<Scalar>(oracle.map(), [&](Index i, Index /*j*/, Scalar entry) {
        next_shape_(i) = typical / (entry * entry);
      });
    }
  }

  template <AnyOracle S>
  static bool takes_own_steps(const S& oracle) {
    using F = typename S::OperatorType;
    return !HasResolvent<F, Scalar> || (HasDiagonalResolvent<F, Scalar> && oracle.bounds().is_box());
  }

  /// An unknown in no row, whose operator is flat or has changed its slopes, is also kept to a few strides.
  template <AnyOracle S>
  bool follow_units(const S& oracle, const Stationarity<Scalar>& equations, Index start,
                    Vector<Scalar>& proximal) {
    const Slopes<Scalar>& slopes = equations.slopes;
    const Scalar largest = takes_own_steps(oracle) ? 0 : max_norm(equations.units);
    const auto wanted = [&](Index j) {
      const Scalar unit = std::max(equations.units(j), largest), slight = damping_ / (unit * unit);
      const Scalar slope = slopes.values()(j),
                   restraint = std::abs(equations.error(j)) / (most_strides * slopes.stride(j));
      const bool restrains = largest == 0 && !accuracy_.scaling.is_coupled(start + j) && restraint > slope &&
                             (restraint > flat_ratio * slope || slopes.version() > 1) &&
                             this->monitor_.steps() < wary_steps;
      return restrains ? std::max(restraint, slight) : slight;
    };
    if (!differs(proximal, wanted, damping_ > slight_damping() ? heavy_change : slight_change)) return false;
    for (Index j = 0; j < oracle.size(); ++j) proximal(j) = wanted(j);
    return true;
  }

  /// r_i², as it was when H last followed it.
  Vector<Scalar> shape_, next_shape_;
  StuckRows<Scalar> stuck_rows_;
  Scalar level_ = 1, damping_ = slight_damping();
  Scalar stationarity_ = 0, coupling_ = 0;
  bool failed_ = false, rows_move_together_ = false;
};

}  // namespace splitvi::detail

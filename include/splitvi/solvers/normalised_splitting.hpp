#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "splitvi/solvers/stuck_rows.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"

namespace splitvi::detail {

/// β⁺ = β√(q/p) where p and q are far apart, for residuals that have the same units. It is asked at each of
/// the first iterations, then four times as the count doubles, because each change costs the acceleration its
/// history.
struct BalancedPenalty {
  static constexpr std::string_view name = "balanced";

  static bool due(Index iteration) {
    const auto period = static_cast<Index>(std::bit_floor(static_cast<std::size_t>(iteration)) / 4);
    return iteration < 8 || iteration % period == 0;
  }

  static double allowance(Index /*iteration*/) { return 9; }

  template <Real Scalar>
  static Scalar propose(const BlockState<Scalar>& block) {
    const Scalar ratio = block.coupling / block.stationarity;
    return ratio > 5 || 5 * ratio < 1 ? block.penalty * std::sqrt(ratio) : block.penalty;
  }
};

/// The splitting behind `solve`. Nothing in it depends on the units of the operators or of the rows:
///
/// - H starts as the inverse diagonal of AAᵀ/s_f + BBᵀ/s_g, where s is an operator's typical slope;
/// - a rule moves H as a whole, and sees p = ‖B(y − y⁺)‖_H and q = ‖c⁺‖_H, summed since it was last asked;
/// - each row has a further factor, which rises while that row is stuck;
/// - each sub-VI has a slight proximal term, which grows while sub-VIs fail.
template <AnyProblem P>
class NormalisedSplitting : public TwoBlockSplitting<P> {
 public:
  using Scalar = typename P::Scalar;

  explicit NormalisedSplitting(P problem) : TwoBlockSplitting<P>(std::move(problem)), stuck_rows_(blocks()) {
    this->pace_ = Pace<Scalar>(Scalar(0.2));
  }

  void begin(const Goal& goal) {
    TwoBlockSplitting<P>::begin(goal);
    if (!std::exchange(normalised_, true)) normalise();
  }

  /// One penalty a row.
  Index blocks() const { return sides_.b.size(); }

  void update_multipliers(Scalar gamma) {
    TwoBlockSplitting<P>::update_multipliers(gamma);
    stationarity_ += std::sqrt(H_.diagonal().dot(this->y_change_.cwiseAbs2()));
    coupling_ += std::sqrt(H_.diagonal().dot(this->c_.cwiseAbs2()));
    stuck_rows_.record(this->x_.image, this->y_change_, this->c_);
    failed_ = failed_ || !this->sound_;
    if (!this->sound_) set_damping(std::min(1000 * damping_, Scalar(1)));
  }

  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(PenaltyControl<Scalar, Rule>& control) {
    Scalar p = std::exchange(stationarity_, 0), q = std::exchange(coupling_, 0);
    // A larger H makes each sub-VI harder, which does not pay once they are hard already.
    const Index effort = this->x_.solver().effort() + this->y_.solver().effort();
    const bool hard = failed_ || effort > 10;
    if (hard) q = std::min(p, q);
    if (effort > 0) p = std::max(p, q / 9);
    // Once c is rounding, a large H only multiplies that into λ.
    if (level_ > 1 && max_norm(this->c_.cwiseQuotient(rounding())) <= 1) p = infinity<Scalar>;
    const bool relaxes = !std::exchange(failed_, false) && damping_ > least_damping();
    if (relaxes) set_damping(std::max(damping_ / 4, least_damping()));

    const Scalar reach = 1 / std::pow(epsilon<Scalar>, Scalar(0.35));
    level_ = std::clamp(control.next(0, level_, p, q, 0), 1 / reach, reach);
    if (blocks() == 0) return relaxes;
    // A short run gains more from keeping the history of its acceleration.
    if (control.iteration() >= 16) stuck_rows_.adapt(rounding(), !hard);
    const auto next = [&](Index i) {
      return control.hold(H_.values()(i), std::min(level_ * stuck_rows_.factor(i), reach) * shape_(i));
    };
    return this->move_penalties(next) || relaxes;
  }

 private:
  using TwoBlockSplitting<P>::sides_;
  using TwoBlockSplitting<P>::w_;
  using TwoBlockSplitting<P>::H_;

  static Scalar least_damping() { return std::pow(epsilon<Scalar>, Scalar(0.4)); }

  /// What rounding may leave in each row of c.
  auto rounding() const {
    return 100 * epsilon<Scalar> * this->residual_.row_scales(sides_, this->residual_.scales());
  }

  void normalise() {
    const Scalar length = this->typical_length();
    x_slope_ = typical_slope(sides_.x, w_.x, length);
    y_slope_ = typical_slope(sides_.y, w_.y, length);
    Vector<Scalar> x_squares = this->residual_.x_rows().cwiseAbs2(),
                   y_squares = this->residual_.y_rows().cwiseAbs2();
    if (const Vector<Scalar> sizes = this->residual_.columns().sizes(sides_.b); sizes.size() > 0) {
      discount_small_unknowns(sides_.x, w_.x, length, sizes.head(w_.x.size()), x_squares);
      discount_small_unknowns(sides_.y, w_.y, length, sizes.tail(w_.y.size()), y_squares);
    }
    const auto x_rows = x_squares.array(), y_rows = y_squares.array();
    // A block with no slope follows the other freely, so it counts only in the rows that it has to itself.
    const auto compliance = [](Scalar slope) { return slope > 0 ? 1 / slope : 0; };
    const Scalar any_slope = std::max(x_slope_, y_slope_) > 0 ? std::max(x_slope_, y_slope_) : 1;
    shape_ = x_rows * compliance(x_slope_) + y_rows * compliance(y_slope_);
    shape_ = (shape_.array() > 0).select(shape_, (x_rows + y_rows) / any_slope);
    shape_ = (shape_.array() > 0).select(shape_.array().inverse(), any_slope);
    if (blocks() > 0) this->set_penalty(diagonal_penalty(shape_));

    const auto induced_slope = [&](const auto& rows, Index size) {
      return (shape_.array() * rows).sum() / static_cast<Scalar>(std::max<Index>(size, 1));
    };
    if (x_slope_ == 0) x_slope_ = induced_slope(x_rows, w_.x.size());
    if (y_slope_ == 0) y_slope_ = induced_slope(y_rows, w_.y.size());
    set_damping(least_damping());
  }

  /// An unknown that f ignores has no slope to give it a unit. If the columns imply that it is far smaller
  /// than `length`, its entries count that much less in the rows' `squares`.
  template <AnySide S>
  static void discount_small_unknowns(S& side, const Vector<Scalar>& x, Scalar length,
                                      const Dense auto& sizes, Vector<Scalar>& squares) {
    if constexpr (S::callable && HasEntries<typename S::MapType, Scalar>) {
      if (x.size() == 0 || 3 * sizes.minCoeff() >= length) return;
      Vector<Scalar> other = x + length * scattered<Scalar>(x.size()), moved(x.size());
      side.project(other);
      side.evaluate(other, moved);
      const Vector<Scalar>& force = *side.force(x);
      squares.setZero();
      for_each_entry<Scalar>(side.map(), [&](Index i, Index j, Scalar entry) {
        if (moved(j) == force(j)) entry *= std::min(3 * sizes(j) / length, Scalar(1));
        squares(i) += entry * entry;
      });
    }
  }

  void set_damping(Scalar damping) {
    damping_ = damping;
    this->x_proximal_ = damping * x_slope_;
    this->y_proximal_ = damping * y_slope_;
    this->update_metrics();
  }

  /// β_i = level·shape_i·factor_i, and σ = damping·slope.
  Vector<Scalar> shape_;
  StuckRows<Scalar> stuck_rows_;
  Scalar level_ = 1, damping_ = 0, x_slope_ = 0, y_slope_ = 0;
  Scalar stationarity_ = 0, coupling_ = 0;
  bool normalised_ = false, failed_ = false;
};

}  // namespace splitvi::detail

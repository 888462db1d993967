#pragma once

#include <cmath>
#include <string>
#include <utility>

#include "splitvi/penalties/detail/secants.hpp"
#include "splitvi/solvers/adm.hpp"
#include "splitvi/solvers/detail/direction.hpp"
#include "splitvi/solvers/problem_state.hpp"
#include "splitvi/subvi/automatic_sub_vi.hpp"

namespace splitvi {

/// Any `Problem` as a `Splitting`, with a sub-VI policy for each block. H starts as I.
template <AnyProblem P, class XPolicy = AutomaticSubVi, class YPolicy = AutomaticSubVi>
class TwoBlockSplitting : public ProblemState<P> {
 public:
  using Scalar = typename P::Scalar;
  using ProblemType = P;
  using YPolicyType = YPolicy;

  explicit TwoBlockSplitting(P problem, XPolicy x_policy = {}, YPolicy y_policy = {})
      : ProblemState<P>(std::move(problem)),
        x_(oracles_.x, std::move(x_policy)),
        y_(oracles_.y, std::move(y_policy)),
        c_(oracles_.b.size()),
        y_change_(oracles_.b.size()),
        rows_(oracles_.b.size()),
        price_(oracles_.b.size()),
        secants_(oracles_.b.size()) {
    set_penalty(1);
  }

  const Penalty<Scalar>& penalty() const { return H_; }

  void set_penalty(Penalty<Scalar> H) {
    H.fit("the penalty", oracles_.b.size());
    H_ = std::move(H);
    secants_.forget_curvatures();
    update_metrics();
  }

  Index blocks() const { return H_.blocks(); }

  void begin(const Goal& goal) {
    ProblemState<P>::begin(goal);
    detail::multiply(oracles_.y.map(), w_.y, y_.image);
  }

  void solve_x() { sound_ = solve_block(x_, oracles_.x, y_.image, accuracy_.scaling.x, w_.x); }

  void solve_y() {
    y_change_ = y_.image;
    if constexpr (P::has_y) {
      sound_ = solve_block(y_, oracles_.y, x_.image, accuracy_.scaling.y, w_.y) && sound_;
    }
    y_change_ -= y_.image;
  }

  void update_multipliers(Scalar gamma) {
    gamma_ = gamma;
    for (Index i = 0; i < c_.size(); ++i) c_(i) = x_.image(i) + y_.image(i) - oracles_.b(i);
    H_.apply(c_, price_);
    detail::add_multiple(w_.lambda, -gamma, price_);
    this->finish_step(sound_, c_.squaredNorm() + y_change_.squaredNorm());
  }

  /// With one block of rows, p is ‖e_x‖. With more, p_i is block i of H[(1 − γ)c⁺ + B(y − y⁺)], which Aᵀ maps
  /// to the force that x⁺ is left with.
  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(PenaltyControl<Scalar, Rule>& control) {
    if (c_.size() == 0) return false;
    rows_ = (1 - gamma_) * c_ + y_change_;
    secants_.record_y(H_, y_.image, w_.lambda - (1 - gamma_) * price_);
    H_.apply(rows_, price_);
    secants_.record_x(H_, x_.image, w_.lambda - price_);
    const bool whole = blocks() == 1;
    // Where y rests on a bound p_i is 0, and β_i would rise without end. The typical block's p stands in.
    const Scalar typical =
        whole ? accuracy_.x_residual(oracles_, w_) : price_.norm() / std::sqrt(static_cast<Scalar>(blocks()));
    return move_penalties([&](Index i) {
      const Scalar own = whole ? 0 : H_.rows_of(i, price_).norm(), p = own > 0 ? own : typical;
      return control.next(i, H_.values()(i), p, H_.rows_of(i, c_).norm(), secants_.next_curvature(H_, i));
    });
  }

  void save_state(Vector<Scalar>& state) const {
    state.resize((P::has_y ? 2 : 1) * c_.size());
    for (Index i = 0; i < c_.size(); ++i) {
      state(i) = w_.lambda(i) / roots_(i);
      if constexpr (P::has_y) state(c_.size() + i) = y_.image(i) * roots_(i);
    }
  }

  void load_state(const Vector<Scalar>& state) {
    for (Index i = 0; i < c_.size(); ++i) {
      w_.lambda(i) = state(i) * roots_(i);
      if constexpr (P::has_y) y_.image(i) = state(c_.size() + i) / roots_(i);
    }
  }

  Result<Scalar> result(const Summary& summary) {
    return this->make_result(summary, x_.solver().name(), y_.solver().name());
  }

 protected:
  using ProblemState<P>::accuracy_;
  using ProblemState<P>::oracles_;
  using ProblemState<P>::w_;

  /// Replaces each β_i by next(i), and returns whether one changed.
  template <std::invocable<Index> Next>
  bool move_penalties(const Next& next) {
    bool changed = false;
    for (Index i = 0; i < blocks(); ++i) {
      const Scalar beta = next(i);
      if (beta == H_.values()(i) || !detail::is_normal(beta)) continue;
      H_.set(i, beta);
      changed = true;
    }
    if (changed) update_metrics();
    return changed;
  }

  void update_metrics() {
    roots_ = H_.diagonal().cwiseSqrt();
    x_.update(oracles_.x, H_);
    y_.update(oracles_.y, H_);
  }

  Penalty<Scalar> H_{1};
  detail::Direction<typename detail::ProblemOracle<P>::XOracle, XPolicy> x_;
  detail::Direction<typename detail::ProblemOracle<P>::YOracle, YPolicy> y_;
  /// c⁺ and B(y − y⁺).
  Vector<Scalar> c_, y_change_;
  /// The square roots of the diagonal of H.
  Vector<Scalar> roots_;
  bool sound_ = true;

 private:
  /// The price is λ − H(`other` − b), where `other` is the other block's image.
  template <detail::AnyOracle S, class Policy>
  bool solve_block(detail::Direction<S, Policy>& direction, S& oracle, const Vector<Scalar>& other,
                   detail::Stationarity<Scalar>& equations, Vector<Scalar>& point) {
    rows_ = other - oracles_.b;
    H_.apply(rows_, price_);
    price_ = w_.lambda - price_;
    return direction.solve(oracle, equations, H_, price_, this->inner_accuracy(), this->goal(), point);
  }

  Vector<Scalar> rows_, price_;
  detail::Secants<Scalar> secants_;
  Scalar gamma_ = 1;
};

namespace detail {

/// These name what a rule lacks before a deduction guide can fail without saying.
template <class Rule, AnyProblem P>
struct CheckedRule {
  static_assert(PenaltyRule<Rule, typename P::Scalar>,
                "splitvi: a penalty rule needs a member propose(block) that returns the next penalty");
  using Type = Rule;
};

template <class Rule, AnyProblem P>
struct CheckedMonotoneRule : CheckedRule<Rule, P> {
  static_assert(MonotoneRule<Rule, typename P::Scalar>,
                "splitvi: Adm needs a rule with eventually_monotone = true; Madm takes any rule");
};

}  // namespace detail

template <AnyProblem P, class Rule = SelfAdaptivePenalty>
Madm(P, Rule = {}, MadmSettings = {})
    -> Madm<TwoBlockSplitting<P>, typename detail::CheckedRule<Rule, P>::Type>;

template <AnyProblem P, class Rule, detail::NotSettings X, detail::NotSettings Y = AutomaticSubVi>
Madm(P, Rule, X, Y = {}, MadmSettings = {})
    -> Madm<TwoBlockSplitting<P, X, Y>, typename detail::CheckedRule<Rule, P>::Type>;

template <AnyProblem P, class Rule = FixedPenalty>
Adm(P, Rule = {}, MadmSettings = {})
    -> Adm<TwoBlockSplitting<P>, typename detail::CheckedMonotoneRule<Rule, P>::Type>;

template <AnyProblem P, class Rule, detail::NotSettings X, detail::NotSettings Y = AutomaticSubVi>
Adm(P, Rule, X, Y = {}, MadmSettings = {})
    -> Adm<TwoBlockSplitting<P, X, Y>, typename detail::CheckedMonotoneRule<Rule, P>::Type>;

}  // namespace splitvi

#pragma once

#include <utility>

#include "splitvi/penalties/fixed_penalty.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi {

/// A rule under which each penalty ends up only rising or only falling, toward a positive bound. A rule says
/// so with `static constexpr bool eventually_monotone = true`.
template <class T, class Scalar>
concept MonotoneRule = PenaltyRule<T, Scalar> && T::eventually_monotone;

/// Alternating directions after He and Yang: the steps of `Madm` under a fixed or monotone penalty.
/// The paper's stopping test is ‖c⁺‖² + ‖B(y − y⁺)‖² ≤ ε.
template <Splitting S, MonotoneRule<typename S::Scalar> Rule = FixedPenalty>
class Adm : public Madm<S, Rule> {
 public:
  explicit Adm(S splitting, Rule rule = {}, const MadmSettings& settings = {})
      : Madm<S, Rule>(std::move(splitting), std::move(rule), settings) {
    this->use_test_of_he_and_yang();
  }

  template <std::same_as<typename detail::ProblemOf<S>::Type> P>
  explicit Adm(P problem, Rule rule = {}, const MadmSettings& settings = {})
      : Adm(S(std::move(problem)), std::move(rule), settings) {}

  template <std::same_as<typename detail::ProblemOf<S>::Type> P, detail::NotSettings X,
            detail::NotSettings Y = typename detail::ProblemOf<S>::YPolicy>
  Adm(P problem, Rule rule, X x_policy, Y y_policy = {}, const MadmSettings& settings = {})
      : Adm(S(std::move(problem), std::move(x_policy), std::move(y_policy)), std::move(rule), settings) {}
};

}  // namespace splitvi

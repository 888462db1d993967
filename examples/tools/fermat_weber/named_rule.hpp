#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "splitvi/penalties/curvature_penalty.hpp"
#include "splitvi/penalties/fixed_penalty.hpp"
#include "splitvi/penalties/kontogiorgis_meyer_penalty.hpp"
#include "splitvi/penalties/monotone_penalty.hpp"
#include "splitvi/penalties/self_adaptive_penalty.hpp"

namespace support::weber {

/// The values of --penalty.
inline std::vector<std::string> rule_names() {
  return {"fixed", "monotone", "kontogiorgis-meyer", "self-adaptive", "curvature"};
}

/// Halves or doubles the penalty from `beta0` until it reaches `target`.
inline splitvi::MonotonePenalty monotone_toward(double target, double beta0) {
  return {beta0 > target ? 0.5 : 2.0, target};
}

/// One of the library's penalty rules, chosen at run time, so that a solver is compiled once for all of them.
class NamedRule {
 public:
  /// The monotone and Kontogiorgis-Meyer rules lead from `beta0` to `target`.
  NamedRule(std::string_view name, double target, double beta0) {
    using namespace splitvi;
    if (name == MonotonePenalty::name) rule_ = monotone_toward(target, beta0);
    if (name == KontogiorgisMeyerPenalty::name) rule_ = KontogiorgisMeyerPenalty{target};
    if (name == SelfAdaptivePenalty::name) rule_ = SelfAdaptivePenalty{};
    if (name == CurvaturePenalty::name) rule_ = CurvaturePenalty{};
  }

  /// Alternating directions under such a rule are ADM.
  bool is_eventually_monotone() const {
    return std::visit([]<class Rule>(const Rule&) { return requires { Rule::eventually_monotone; }; }, rule_);
  }

  bool due(splitvi::Index iteration) const {
    const auto ask = [iteration](const auto& rule) {
      if constexpr (requires { rule.due(iteration); }) return rule.due(iteration);
      return true;
    };
    return std::visit(ask, rule_);
  }

  double allowance(splitvi::Index iteration) const {
    const auto ask = [iteration](const auto& rule) {
      if constexpr (requires { rule.allowance(iteration); }) return rule.allowance(iteration);
      return splitvi::paper_allowance(iteration);
    };
    return std::visit(ask, rule_);
  }

  double propose(const splitvi::BlockState<double>& block) const {
    return std::visit([&block](const auto& rule) { return rule.propose(block); }, rule_);
  }

 private:
  std::variant<splitvi::FixedPenalty, splitvi::MonotonePenalty, splitvi::KontogiorgisMeyerPenalty,
               splitvi::SelfAdaptivePenalty, splitvi::CurvaturePenalty>
      rule_;
};

}  // namespace support::weber

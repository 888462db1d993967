#pragma once

#include <algorithm>
#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// Every ten iterations: β⁺ = 1.05β if β < L, and max(0.98β, L) otherwise. L is `target`.
class KontogiorgisMeyerPenalty {
 public:
  static constexpr std::string_view name = "kontogiorgis-meyer";
  static constexpr bool eventually_monotone = true;

  explicit KontogiorgisMeyerPenalty(double target) : target_(target) {
    detail::require_positive("target", target);
  }

  static bool due(Index iteration) { return iteration % 10 == 0; }
  static double allowance(Index /*iteration*/) { return 0.05; }

  template <Real Scalar>
  Scalar propose(const BlockState<Scalar>& block) const {
    const auto target = static_cast<Scalar>(target_);
    const Scalar raised = Scalar(1.05) * block.penalty;
    const Scalar lowered = std::max(Scalar(0.98) * block.penalty, target);
    return block.penalty < target ? raised : lowered;
  }

 private:
  double target_;
};

}  // namespace splitvi

#pragma once

#include <algorithm>
#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// β⁺ = factor·β until β reaches `bound`: a ceiling if factor > 1, a floor if factor < 1. A penalty that
/// starts beyond the bound stays where it is.
class MonotonePenalty {
 public:
  static constexpr std::string_view name = "monotone";
  static constexpr bool eventually_monotone = true;

  MonotonePenalty(double factor, double bound) : factor_(factor), bound_(bound) {
    detail::require_positive("factor", factor);
    detail::require_positive("bound", bound);
  }

  double allowance(Index /*iteration*/) const { return std::max(factor_, 1 / factor_) - 1; }

  template <Real Scalar>
  Scalar propose(const BlockState<Scalar>& block) const {
    const Scalar moved = static_cast<Scalar>(factor_) * block.penalty;
    return std::clamp(static_cast<Scalar>(bound_), std::min(moved, block.penalty),
                      std::max(moved, block.penalty));
  }

 private:
  double factor_, bound_;
};

}  // namespace splitvi

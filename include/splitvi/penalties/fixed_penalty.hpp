#pragma once

#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// β⁺ = β.
struct FixedPenalty {
  static constexpr std::string_view name = "fixed";
  static constexpr bool eventually_monotone = true;

  static bool due(Index /*iteration*/) { return false; }

  template <Real Scalar>
  static Scalar propose(const BlockState<Scalar>& block) {
    return block.penalty;
  }
};

}  // namespace splitvi

#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi::detail {

/// β⁺ = β√(q/p), by a factor of ten at most, where p and q have the same units and are over five times apart.
/// It is asked at each of the first iterations, then four times as the count doubles, because each change
/// costs the acceleration its history.
struct BalancedPenalty {
  static constexpr std::string_view name = "balanced";

  static bool due(Index iteration) {
    const auto period = static_cast<Index>(std::bit_floor(static_cast<std::size_t>(iteration)) / 4);
    return iteration < 8 || iteration % period == 0;
  }

  /// H also follows the slopes of the operators, which may change by any factor.
  static double allowance(Index /*iteration*/) { return 1e30; }

  template <Real Scalar>
  static Scalar propose(const BlockState<Scalar>& block) {
    const Scalar p = block.stationarity, q = block.coupling;
    if (q > 100 * p || p > 100 * q) return q > p ? block.penalty * 10 : block.penalty / 10;
    return q > 5 * p || p > 5 * q ? block.penalty * std::sqrt(q / p) : block.penalty;
  }
};

}  // namespace splitvi::detail

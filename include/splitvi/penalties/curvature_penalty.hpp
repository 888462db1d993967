#pragma once

#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// β⁺ = the local slope of the block's operator, `refreshes` times, once every `period` iterations. Each
/// refresh may move β by a factor of `reach`. A slope is a force over a length, so the rule does not depend
/// on units.
class CurvaturePenalty {
 public:
  static constexpr std::string_view name = "curvature";

  CurvaturePenalty() = default;
  explicit CurvaturePenalty(Index refreshes, Index period = 1, double reach = 10)
      : refreshes_(refreshes), period_(period), reach_(reach) {
    detail::require(refreshes >= 0, "refreshes", refreshes, "at least 0");
    detail::require(period >= 1, "period", period, "at least 1");
    detail::require(reach >= 1, "reach", reach, "at least 1");
  }

  bool due(Index iteration) const { return iteration % period_ == 0 && iteration / period_ <= refreshes_; }
  double allowance(Index /*iteration*/) const { return reach_ - 1; }

  template <Real Scalar>
  static Scalar propose(const BlockState<Scalar>& block) {
    return block.curvature > 0 ? block.curvature : block.penalty;
  }

 private:
  /// Enough to cross many reaches and then find the bounds that hold. Where the solution lies at a kink the
  /// slope grows without end, so more would slow the rest of the run.
  Index refreshes_ = 30, period_ = 1;
  double reach_ = 10;
};

}  // namespace splitvi

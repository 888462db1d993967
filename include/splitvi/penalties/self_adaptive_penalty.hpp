#pragma once

#include <string_view>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// β⁺ = (1 + η)β if p < μq, and β/(1 + η) if μp > q (He, Wang and Yang). It compares a force p with a length
/// q, so its speed depends on the problem's units.
class SelfAdaptivePenalty {
 public:
  static constexpr std::string_view name = "self-adaptive";

  SelfAdaptivePenalty() = default;
  explicit SelfAdaptivePenalty(double mu) : mu_(mu) { detail::require_between("mu", mu, 0, 1); }

  template <Real Scalar>
  Scalar propose(const BlockState<Scalar>& block) const {
    const auto mu = static_cast<Scalar>(mu_);
    const Scalar up = 1 + block.allowance, down = 1 / up;
    const bool raise = block.stationarity < mu * block.coupling;
    const bool lower = mu * block.stationarity > block.coupling;
    return block.penalty * (raise ? up : lower ? down : Scalar(1));
  }

 private:
  double mu_ = 0.1;
};

}  // namespace splitvi

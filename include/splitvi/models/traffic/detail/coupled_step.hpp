#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/core/detail/apply.hpp"
#include "splitvi/core/random.hpp"
#include "splitvi/models/traffic/costs.hpp"
#include "splitvi/models/traffic/detail/link_state.hpp"

namespace splitvi::detail::traffic {

/// Step 2 for costs that couple links. F(y) = g(y) + λ + H(y − Δx) is strongly monotone, so for a small
/// enough t
///
///     y ← P_Y[y − t (H + S)⁻¹ F(y)]
///
/// contracts. S holds the slopes, found by differences, and t is halved whenever the residual does not fall.
template <splitvi::traffic::LinkCosts Costs>
class CoupledStep {
 public:
  explicit CoupledStep(Costs costs) : costs_(std::move(costs)) {}

  const Costs& costs() const { return costs_; }

  void evaluate(const Values& flows, Values& costs) {
    costs.resize(flows.size());
    detail::evaluate(costs_, flows, costs, "the vector of link costs");
  }

  static std::optional<double> objective(const Values& /*flows*/) { return std::nullopt; }

  /// Sets the slopes at y, and `costs` to g(y).
  void start(LinkState& state, Values& costs) {
    evaluate(state.y, at_y_);
    costs = at_y_;
    Random random(1);
    probed_.resize(state.y.size());
    for (double& probed : probed_) probed = static_cast<double>(random.below(2));
    find_slopes(state);
  }

  void solve(const Values& limits, LinkState& state) {
    const auto value = [&](const Values& y, const Values& costs) {
      return (costs - state.prices).array() + state.penalties.array() * (y - state.flows).array();
    };
    const auto scale = state.penalties.array() + state.slopes.array();
    const auto stepped = [&](const Values& y, const Values& costs) {
      return (y.array() - step_ * value(y, costs) / scale).max(0.0).min(limits.array());
    };
    const auto residual = [&](const Values& y, const Values& costs) {
      return (scale * (stepped(y, costs) - y.array()).square()).sum() / (step_ * step_);
    };

    step_ = std::min(1.0, 2 * step_);
    double current = residual(state.y, at_y_);
    const double enough = accuracy * current;
    for (int attempt = 0; attempt < most_attempts && current > enough; ++attempt) {
      trial_ = stepped(state.y, at_y_);
      evaluate(trial_, at_trial_);
      if (residual(trial_, at_trial_) < current * (1 - step_ / 8)) {
        state.y.swap(trial_);
        at_y_.swap(at_trial_);
      } else if (step_ > least_step) {
        step_ /= 2;
      } else {
        break;
      }
      current = residual(state.y, at_y_);
    }
    state.tolls = (state.y.array() >= limits.array()).select((-value(state.y, at_y_)).max(0.0), 0.0);
  }

  /// How strongly each cost answers when all flows rise a little, or a random half of them. The second probe
  /// sees the terms that cancel in the first.
  void find_slopes(LinkState& state) {
    const double mean = state.y.size() > 0 ? state.y.mean() : 0, rise = relative_rise * (mean > 0 ? mean : 1);
    trial_ = state.y.array() + rise;
    evaluate(trial_, at_trial_);
    state.slopes = (at_trial_ - at_y_).cwiseAbs() / rise;
    trial_ = state.y + rise * probed_;
    evaluate(trial_, at_trial_);
    state.slopes = state.slopes.cwiseMax((at_trial_ - at_y_).cwiseAbs() / rise);
  }

 private:
  /// A step ends at this share of its first squared residual: the next iteration moves its target anyway.
  static constexpr double accuracy = 1e-3;
  /// These bound the work where the costs are not monotone, or rounding hides the descent.
  static constexpr int most_attempts = 50;
  static constexpr double least_step = 1e-6;
  /// Of the mean flow: far above rounding, and far below the scale on which a slope changes.
  static constexpr double relative_rise = 1e-6;

  Costs costs_;
  Values at_y_, trial_, at_trial_;
  Values probed_;  ///< 1 on a random half of the links, and 0 on the others.
  double step_ = 1;
};

}  // namespace splitvi::detail::traffic

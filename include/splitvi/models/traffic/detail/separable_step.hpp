#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/models/traffic/costs.hpp"
#include "splitvi/models/traffic/detail/link_state.hpp"

namespace splitvi::detail::traffic {

/// Step 2 for separable costs: on each link, the root of F(y) = g(y) + λ + β(y − Δx), held to the limit.
/// Δx ≥ 0 holds anyway, so y is left free below 0, with g(y) = g(0). No price then falls below g(0).
template <splitvi::traffic::SeparableCosts Costs>
class SeparableStep {
 public:
  explicit SeparableStep(Costs costs) : costs_(std::move(costs)) {}

  const Costs& costs() const { return costs_; }

  void evaluate(const Values& flows, Values& costs) {
    for (Index a = 0; a < flows.size(); ++a) costs(a) = costs_.tangent(a, flows(a)).cost;
  }

  std::optional<double> objective(const Values& flows) {
    if constexpr (requires { costs_.integral(Index{}, 0.0); }) {
      double sum = 0;
      for (Index a = 0; a < flows.size(); ++a) sum += costs_.integral(a, flows(a));
      return sum;
    } else {
      return std::nullopt;
    }
  }

  /// Sets the slopes at y, and `costs` to g(y).
  void start(LinkState& state, Values& costs) {
    tangents_.resize(static_cast<std::size_t>(state.y.size()));
    for (Id a = 0; a < tangents_.size(); ++a) {
      costs(a) = touch(a, state.y(a)).cost;
      state.slopes(a) = tangents_[a].slope;
    }
  }

  void solve(const Values& limits, LinkState& state) {
    for (Id a = 0; a < tangents_.size(); ++a) {
      solve_link(a, limits(a), state);
      state.slopes(a) = tangents_[a].slope;
    }
  }

  /// `solve` has already set them.
  static void find_slopes(LinkState& /*state*/) {}

 private:
  /// After a Newton step of this relative size the error is about its square, so the step is not checked.
  static constexpr double final_move = 1e-3;
  static constexpr int most_attempts = 100;

  struct Known {
    double flow = -1, cost = 0, slope = 0;
  };

  /// The latest evaluation is kept, because most links do not move in most iterations.
  const Known& touch(Id a, double flow) {
    flow = std::max(flow, 0.0);
    if (tangents_[a].flow != flow) {
      const splitvi::traffic::Tangent tangent = costs_.tangent(Index{a}, flow);
      tangents_[a] = {flow, tangent.cost, tangent.slope};
    }
    return tangents_[a];
  }

  /// Newton's method inside a bracket. F has a slope of at least β, so each value brackets the root.
  void solve_link(Id a, double limit, LinkState& state) {
    const double beta = state.penalties(a), flow = state.flows(a), price = state.prices(a);
    double y = std::min(state.y(a), limit), low = -unlimited, high = unlimited;
    double last_move = unlimited, toll = 0;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      const Known& at = touch(a, y);
      const double value = at.cost - price + beta * (y - flow);
      if (is_nan(value)) {
        y = value;
        break;
      }
      if (y == limit && value <= 0) toll = -value;
      if (toll > 0 || std::abs(value) <= epsilon<double> * at.cost) break;
      const double bound = y - value / beta;
      if (y <= 0 && bound <= 0) {
        y = bound;
        break;
      }
      low = std::max(low, std::min(y, bound));
      high = std::min(high, std::max(y, bound));
      double next = y - value / (beta + (y < 0 ? 0 : at.slope));
      const double move = std::abs(next - y);
      if (move < final_move * y && next < limit && is_finite(at.slope)) {
        y = next;
        break;
      }
      const bool converging = move > 0 && move < last_move / 2 && next >= low && next <= high;
      if (!converging) next = between(low, high);
      next = std::min(next, limit);
      if (next == y) break;
      last_move = std::abs(next - y);
      y = next;
    }
    state.y(a) = y;
    state.tolls(a) = toll;
  }

  /// Bisects on a logarithmic scale, since a steep cost can put the root anywhere above 0.
  static double between(double low, double high) {
    if (low < 0) return high > 0 ? 0 : high;
    return low > 0 ? std::sqrt(low) * std::sqrt(high) : high / 16;
  }

  Costs costs_;
  std::vector<Known> tangents_;
};

}  // namespace splitvi::detail::traffic

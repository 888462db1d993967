#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "splitvi/penalties/rule.hpp"

namespace splitvi {

/// The self-adaptive test on residuals summed over a window, for sub-VIs that must refactor when H changes.
/// At the end of a window, β⁺ = factor·β if Σp < μΣq, and β/factor if μΣp > Σq. In between, β stays.
///
/// A block that changes its role, as a bound that is released does, would need many windows to unwind an
/// extreme β. So in the first `leaping_windows`, a β that turns back toward 1 goes at least as far as 1.
///
/// The allowance is 0 inside a window. At its end it is what a leap needs, and later factor − 1. After
/// `full_windows` windows it falls as the inverse square of their count, so its sum is finite.
class WindowedPenalty {
 public:
  static constexpr std::string_view name = "windowed self-adaptive";

  struct Settings {
    Index window = 10;         ///< The iterations in the first window.
    Index doubling = 30;       ///< The window doubles after this many windows, again and again.
    Index full_windows = 300;  ///< The windows that have the full factor.
    double factor = 2;
    double mu = 0.1;
    double lowest = 1e-6;  ///< Penalties stay in [lowest, highest], or move toward it.
    double highest = 1e6;
    Index leaping_windows = 0;  ///< For penalties in units that make 1 a neutral value.
  };

  WindowedPenalty() = default;

  explicit WindowedPenalty(const Settings& settings) : settings_(settings) {
    detail::require(settings.window >= 1, "window", settings.window, "at least 1");
    detail::require(settings.doubling >= 1, "doubling", settings.doubling, "at least 1");
    detail::require(settings.full_windows >= 1, "full_windows", settings.full_windows, "at least 1");
    detail::require_between("factor", settings.factor, 1, detail::infinity<double>);
    detail::require_between("mu", settings.mu, 0, 1);
    detail::require_positive("lowest", settings.lowest);
    detail::require(settings.highest >= settings.lowest, "highest", settings.highest, "at least `lowest`");
    detail::require(settings.leaping_windows >= 0, "leaping_windows", settings.leaping_windows, "at least 0");
  }

  void reset(Index blocks) {
    sums_.assign(static_cast<std::size_t>(blocks), {});
    windows_ = 0;
    length_ = end_ = settings_.window;
  }

  /// To be called with k = 1, 2, … in turn.
  double allowance(Index iteration) {
    if (iteration < end_) return 0;
    if (++windows_ % settings_.doubling == 0) length_ *= 2;
    end_ = iteration + length_;
    if (leaping()) return std::max({settings_.factor, settings_.highest, 1 / settings_.lowest}) - 1;
    const auto late = static_cast<double>(std::max<Index>(1, windows_ - settings_.full_windows + 1));
    return (settings_.factor - 1) / (late * late);
  }

  template <Real Scalar>
  Scalar propose(const BlockState<Scalar>& block) {
    Sums& sums = sums_[static_cast<std::size_t>(block.block)];
    sums.stationarity += static_cast<double>(block.stationarity);
    sums.coupling += static_cast<double>(block.coupling);
    if (block.allowance == 0) return block.penalty;

    const double p = std::exchange(sums.stationarity, 0), q = std::exchange(sums.coupling, 0);
    const Scalar beta = block.penalty,
                 factor = leaping() ? static_cast<Scalar>(settings_.factor) : 1 + block.allowance;
    Scalar moved = p < settings_.mu * q ? beta * factor : settings_.mu * p > q ? beta / factor : beta;
    if (leaping() && ((1 < moved && moved < beta) || (beta < moved && moved < 1))) moved = 1;
    return std::clamp(moved, static_cast<Scalar>(settings_.lowest), static_cast<Scalar>(settings_.highest));
  }

 private:
  struct Sums {
    double stationarity = 0, coupling = 0;
  };

  bool leaping() const { return windows_ <= settings_.leaping_windows; }

  Settings settings_;
  std::vector<Sums> sums_;
  Index windows_ = 0, length_ = 0, end_ = 0;
};

}  // namespace splitvi

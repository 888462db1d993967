#pragma once

#include <algorithm>
#include <utility>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// A secant is rough. Beside a Newton step that was found in full, it may be this many times the tolerance.
template <Real Scalar>
inline constexpr Scalar secant_margin = 30;

/// The distance to the solution that the run's own secant implies. If the point has moved by d while its
/// residual fell from r₀ to r, about d·r/(r₀ − r) remains. The secant spans at least a tenfold fall.
template <Real Scalar>
class ErrorHistory {
 public:
  explicit ErrorHistory(Index size) : older_(size), newer_(size) {}

  void restart() { count_ = 0; }

  /// Takes in the next point. The residual counts as no less than rounding.
  void record(const Vector<Scalar>& point, Scalar residual) {
    residual_ = std::max(residual, epsilon<Scalar>);
    if (count_ > 0 && !(residual_ <= newer_residual_ / 10)) return;
    older_.swap(newer_);
    older_residual_ = std::exchange(newer_residual_, residual_);
    newer_ = point;
    ++count_;
  }

  bool has_secant() const { return count_ >= 2; }

  /// The point at the far end of the secant.
  const Vector<Scalar>& older() const { return older_; }

  /// The remaining distance over that from `older()`.
  Scalar remaining_share() const {
    return residual_ / std::max(older_residual_ - residual_, older_residual_ / 2);
  }

 private:
  Vector<Scalar> older_, newer_;
  Scalar residual_ = 0, older_residual_ = 0, newer_residual_ = 0;
  Index count_ = 0;
};

}  // namespace splitvi::detail

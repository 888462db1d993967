#pragma once

#include <cmath>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// Watches successive secants for evidence that F is no gradient. A symmetric Jacobian has Δx₁ᵀΔF₂ = Δx₂ᵀΔF₁.
template <Real Scalar>
class SymmetryTest {
 public:
  bool refuted() const { return refuted_; }

  /// F has changed, so the next secant has none to be compared with.
  void forget_secant() { work_ = 0; }

  void observe(const Vector<Scalar>& move, const Vector<Scalar>& change) {
    if (refuted_) return;
    const Scalar work = dot(move, change);
    refuted_ = !(work > 0) || (work_ > 0 && std::abs(dot(move_, change) - dot(move, change_)) >
                                                tolerated_skew * std::sqrt(work) * std::sqrt(work_));
    move_ = move;
    change_ = change;
    work_ = work;
  }

 private:
  /// Of the skew part over the symmetric one. So little cannot make a short step circle.
  static constexpr Scalar tolerated_skew = Scalar(0.1);

  Vector<Scalar> move_, change_;
  /// ΔxᵀΔF of the last secant.
  Scalar work_ = 0;
  bool refuted_ = false;
};

}  // namespace splitvi::detail

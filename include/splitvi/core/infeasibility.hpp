#pragma once

#include <cmath>

#include "splitvi/core/residual.hpp"

namespace splitvi::detail {

/// Looks for a d with σ_X(Aᵀd) + σ_Y(Bᵀd) < dᵀb, where σ is a support function. No x ∈ X and y ∈ Y can then
/// meet Ax + By = b. On such a problem the step of λ tends to one.
template <AnyProblem P>
class InfeasibilityTest {
 public:
  using Scalar = typename P::Scalar;

  explicit InfeasibilityTest(const Sides<P>& sides)
      : d_(Vector<Scalar>::Zero(sides.b.size())), x_pull_(sides.x.size()), y_pull_(sides.y.size()) {}

  /// Called at each check; looks at one step of λ in eight.
  bool proves(Sides<P>& sides, const NaturalResidual<P>& residual, const Vector<Scalar>& lambda) {
    if constexpr (HasSupport<typename P::XBlockType::SetType, Scalar> &&
                  HasSupport<typename P::YBlockType::SetType, Scalar>) {
      if (++checks_ % 8 == 7) d_ = lambda;
      if (checks_ % 8 != 0) return false;
      d_ = lambda - d_;
      if (!(max_norm(d_) > 0)) return false;
      d_ /= max_norm(d_);
      const Scalar x_reach = reach(sides.x, residual.x_rows(), x_pull_);
      const Scalar y_reach = reach(sides.y, residual.y_rows(), y_pull_);
      const Scalar size = d_.cwiseAbs().dot(residual.row_scales(sides, residual.scales()));
      return d_.dot(sides.b) - x_reach - y_reach > std::pow(epsilon<Scalar>, Scalar(0.4)) * size;
    } else {
      return false;
    }
  }

  const Vector<Scalar>& certificate() const { return d_; }

 private:
  /// σ(Aᵀd), where entries of Aᵀd that cancel almost to rounding count as zero.
  template <AnySide S>
  Scalar reach(S& side, const Vector<Scalar>& rows, Vector<Scalar>& pull) {
    multiply_transpose(side.map(), d_, pull);
    const Scalar negligible = std::pow(epsilon<Scalar>, Scalar(0.8)) * max_norm(d_.cwiseProduct(rows));
    pull = (pull.array().abs() <= negligible).select(Scalar(0), pull);
    return static_cast<Scalar>(side.set().support(pull));
  }

  Vector<Scalar> d_, x_pull_, y_pull_;
  Index checks_ = 0;
};

}  // namespace splitvi::detail

#pragma once

#include <concepts>
#include <utility>

#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi::detail {

/// One block under alternating directions: its policy, its matrix Q = AᵀHA + σI and its image Ax.
template <AnySide S, class Policy>
class Direction {
 public:
  using Scalar = typename S::Scalar;
  using Sub = SubVi<S, typename S::MapType>;

  Direction(const S& side, Policy policy)
      : image(side.map().rows()),
        metric_(side.map()),
        solver_(std::move(policy), side.size()),
        target_(side.size()) {}

  void update(const S& side, const Penalty<Scalar>& H, Scalar proximal) {
    metric_.update(side.map(), H, proximal);
  }

  /// Solves the sub-VI with v = Aᵀ·price + σx. `accuracy(v)` is the error that it may keep.
  template <std::invocable<const Vector<Scalar>&> Accuracy>
  bool solve(S& side, const Penalty<Scalar>& H, const Vector<Scalar>& price, const Accuracy& accuracy,
             const Goal& goal, Vector<Scalar>& x) {
    multiply_transpose(side.map(), price, target_);
    if (metric_.proximal() != 0) target_ += metric_.proximal() * x;
    const bool sound =
        solver_.solve(Sub(side, side.map(), H, metric_, target_, {accuracy(target_)}, goal), x);
    multiply(side.map(), x, image);
    return sound;
  }

  const SubViSolver<Policy, Sub>& solver() const { return solver_; }

  Vector<Scalar> image;

 private:
  Metric<Scalar> metric_;
  SubViSolver<Policy, Sub> solver_;
  Vector<Scalar> target_;
};

}  // namespace splitvi::detail

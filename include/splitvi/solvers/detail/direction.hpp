#pragma once

#include <utility>

#include "splitvi/accuracy/stationarity.hpp"
#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi::detail {

/// One block under alternating directions: its policy, its matrix Q = AᵀHA + diag(σ) and its image Ax.
template <AnyOracle S, class Policy>
class Direction {
 public:
  using Scalar = typename S::Scalar;
  using Sub = SubVi<S, typename S::MapType>;

  Direction(const S& oracle, Policy policy)
      : image(oracle.map().rows()),
        metric_(oracle.map()),
        solver_(std::move(policy), oracle.size()),
        target_(oracle.size()) {}

  /// σ, which `update` must follow. The papers have none.
  Vector<Scalar>& proximal() { return metric_.proximal(); }

  void update(const S& oracle, const Penalty<Scalar>& H) { metric_.update(oracle.map(), H); }

  /// Solves the sub-VI with v = Aᵀ·price + σx, to an `accuracy` in the units of the block's `equations`.
  bool solve(S& oracle, Stationarity<Scalar>& equations, const Penalty<Scalar>& H,
             const Vector<Scalar>& price, Scalar accuracy, const Goal& goal, Vector<Scalar>& x) {
    multiply_transpose(oracle.map(), price, target_);
    add_entrywise_product(target_, metric_.proximal(), x);
    const Sub sub_vi(oracle, equations.slopes, oracle.map(), H, metric_, target_,
                     {accuracy, &equations.units}, goal);
    const bool sound = solver_.solve(sub_vi, x);
    multiply(oracle.map(), x, image);
    return sound;
  }

  void ration(Index steps) { solver_.ration(steps); }
  const SubViSolver<Policy, Sub>& solver() const { return solver_; }

  Vector<Scalar> image;

 private:
  Metric<Scalar> metric_;
  SubViSolver<Policy, Sub> solver_;
  Vector<Scalar> target_;
};

}  // namespace splitvi::detail

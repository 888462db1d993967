#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <type_traits>
#include <variant>

#include "splitvi/subvi/dense_newton_system.hpp"
#include "splitvi/subvi/sparse_newton_system.hpp"

namespace splitvi::detail {

template <class F, class Scalar>
concept HasSparseJacobian = requires(F& f, const Vector<Scalar>& x) {
  { f.jacobian(x) } -> Sparse;
};

/// A sub-VI whose types allow a sparse factorisation. With f = 0 and a dense A, nothing is sparse.
template <class Sub>
concept SparseSubVi =
    HasSparseJacobian<typename Sub::OperatorType, typename Sub::Scalar> && Separable<typename Sub::SetType> &&
    HasEntries<typename Sub::MapType, typename Sub::Scalar> &&
    !(Sub::Side::zero && Dense<typename Sub::MapType>);

/// The linear system of a Newton step, sparse where it can be. It keeps J until it is told to renew it, and
/// its factors until J, Q or the derivative of the projection has changed.
template <Real Scalar, bool MayBeSparse>
class NewtonSystem {
 public:
  template <AnySubVi Sub>
  static bool is_sparse(const Sub& sub_vi) {
    return MayBeSparse && sub_vi.size() > 40 && sub_vi.penalty().is_diagonal();
  }

  /// Whether J must be taken anew before the next solve.
  template <AnySubVi Sub>
  bool needs_jacobian(const Sub& sub_vi) const {
    return expired_ || sparse_ != is_sparse(sub_vi);
  }

  void expire() { expired_ = true; }

  template <AnySubVi Sub>
  void linearise(const Sub& sub_vi, const Vector<Scalar>& x) {
    expired_ = true;
    factorised_ = false;
    sparse_ = is_sparse(sub_vi);
    slope_ = with_system([&](auto& system) { return system.linearise(sub_vi, x); });
    expired_ = false;
  }

  /// Sets each t_j of the system to 1/(‖J‖ + ‖Q‖). On a separable set, a coordinate that is over 100 times
  /// softer than that gets a longer step, or rounding and the regularisation would drown its force.
  template <AnySubVi Sub>
  const Vector<Scalar>& update_steps(const Sub& sub_vi) {
    Scalar stiffest = slope_ + sub_vi.metric().norm();
    if (!(stiffest > 0 && stiffest < infinity<Scalar>)) stiffest = 1;
    steps_.setConstant(sub_vi.size(), 1 / stiffest);
    if constexpr (Separable<typename Sub::SetType> && HasEntries<typename Sub::MapType, Scalar>) {
      for (Index j = 0; j < steps_.size(); ++j) {
        const Scalar own = 100 * (slope_ + sub_vi.metric().diagonal()(j));
        if (own < stiffest && own > epsilon<Scalar> * stiffest) steps_(j) = 1 / own;
      }
    }
    return steps_;
  }

  /// Whether an error is as small as rounding lets it be, in the variables x_j/√t_j.
  template <AnySubVi Sub>
  bool is_rounding(const Sub& sub_vi, const Vector<Scalar>& x, const Vector<Scalar>& error,
                   Scalar margin = 2) const {
    const Scalar target = max_norm(sub_vi.target());
    Scalar length = 0;
    for (Index j = 0; j < x.size(); ++j) length = std::max(length, std::abs(x(j)) / std::sqrt(steps_(j)));
    for (Index j = 0; j < x.size(); ++j) {
      if (!(std::abs(error(j)) <= margin * epsilon<Scalar> * (target + length / std::sqrt(steps_(j)))))
        return false;
    }
    return true;
  }

  /// out −= Jv.
  void subtract_jacobian(const Vector<Scalar>& v, Vector<Scalar>& out) {
    with_system([&](auto& system) { system.subtract_jacobian(v, out); });
  }

  /// Solves the system at z, where x = P[z]. Returns false if rounding broke it.
  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x, const Vector<Scalar>& right,
             Vector<Scalar>& solution) {
    sample_ = (1 + scattered<Scalar>(x.size()).array()) / 2;
    differentiate_projection(sub_vi.side(), z, x, sample_);
    if (!factorised_ || metric_version_ != sub_vi.metric().version() ||
        max_norm(sample_ - factorised_sample_) > Scalar(1e-3)) {
      factorised_ = false;
      if (!with_system([&](auto& system) { return system.factorise(sub_vi, z, x, steps_); })) return false;
      factorised_ = true;
      factorised_sample_ = sample_;
      metric_version_ = sub_vi.metric().version();
    }
    with_system([&](auto& system) { system.solve(sub_vi, right, solution); });
    return solution.allFinite();
  }

 private:
  template <std::invocable<DenseNewtonSystem<Scalar>&> Work>
  auto with_system(const Work& work) {
    if constexpr (MayBeSparse) {
      if (sparse_) return work(sparse_system_);
    }
    return work(dense_system_);
  }

  DenseNewtonSystem<Scalar> dense_system_;
  std::conditional_t<MayBeSparse, SparseNewtonSystem<Scalar>, std::monostate> sparse_system_;
  /// D times a fixed vector, now and at the factorisation.
  Vector<Scalar> sample_, factorised_sample_;
  Vector<Scalar> steps_;
  Scalar slope_ = 0;
  Index metric_version_ = -1;
  bool expired_ = true, factorised_ = false, sparse_ = false;
};

}  // namespace splitvi::detail

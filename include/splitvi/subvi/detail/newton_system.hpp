#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <type_traits>
#include <variant>

#include "splitvi/subvi/detail/coordinate_scales.hpp"
#include "splitvi/subvi/detail/dense_newton_system.hpp"
#include "splitvi/subvi/detail/sparse_newton_system.hpp"

namespace splitvi::detail {

template <class F, class Scalar>
concept HasSparseJacobian = requires(F& f, const Vector<Scalar>& x) {
  { f.jacobian(x) } -> Sparse;
};

/// A sub-VI whose types allow a sparse factorisation. With f = 0 and a dense A, nothing is sparse.
template <class Sub>
concept SparseSubVi = HasSparseJacobian<typename Sub::OperatorType, typename Sub::Scalar> &&
                      (Separable<typename Sub::SetType> || requires { Sub::SetType::product; }) &&
                      separates_backward<typename Sub::OperatorType, typename Sub::Scalar>() &&
                      HasEntries<typename Sub::MapType, typename Sub::Scalar> &&
                      !(Sub::Oracle::zero && Dense<typename Sub::MapType>);

/// The linear system of a Newton step, sparse where it can be. It keeps J until it is told to renew it, and
/// its factors until J, Q or the derivative of the projection has changed.
template <Real Scalar, bool MayBeSparse>
class NewtonSystem {
 public:
  template <AnySubVi Sub>
  static bool is_sparse(const Sub& sub_vi) {
    if (!MayBeSparse || sub_vi.size() <= 40 || !sub_vi.penalty().is_diagonal()) return false;
    Index squares = 0;
    if constexpr (!Separable<typename Sub::SetType>) {
      for_each_factor(sub_vi.set(), 0, sub_vi.size(),
                      [&](Index /*start*/, Index size) { squares += size * size; });
    }
    // The projection's derivative is dense within each factor of the set.
    return 4 * squares <= sub_vi.size() * sub_vi.size();
  }

  /// Whether J must be taken anew before the next solve.
  template <AnySubVi Sub>
  bool needs_jacobian(const Sub& sub_vi) const {
    return expired_ || sparse_ != is_sparse(sub_vi) ||
           (!HasJacobian<typename Sub::OperatorType, Scalar> && central_ != sub_vi.slopes().ill_conditioned);
  }

  void expire() { expired_ = true; }

  /// Returns false if time ran out.
  template <AnySubVi Sub>
  bool linearise(const Sub& sub_vi, const Vector<Scalar>& x) {
    expired_ = true;
    steps_version_ = -1;
    sparse_ = is_sparse(sub_vi);
    central_ = sub_vi.slopes().ill_conditioned;
    expired_ = !with_system([&](auto& system) { return system.linearise(sub_vi, x); });
    return !expired_;
  }

  /// Sets each t_j to the inverse of F's slope in x_j. A set that is no box takes their geometric mean.
  template <AnySubVi Sub>
  const Vector<Scalar>& update_steps(const Sub& sub_vi, const Vector<Scalar>& x) {
    const bool is_box = sub_vi.oracle().bounds().is_box();
    if (steps_version_ == sub_vi.metric().version() && is_box == is_box_) return steps_;
    const Scalar typical = sub_vi_slopes(sub_vi, x, Scalar(1), roots_);
    steps_ = roots_.cwiseInverse();
    if (!is_box) steps_.setConstant(1 / typical);
    roots_ = roots_.cwiseSqrt();
    steps_version_ = sub_vi.metric().version();
    is_box_ = is_box;
    factorised_ = false;
    return steps_;
  }

  /// The 2-norm of an error in the variables that give F the slope 1.
  Scalar norm(const Vector<Scalar>& error) const { return safe_norm(error.cwiseQuotient(roots_)); }

  template <AnySubVi Sub>
  bool is_rounding(const Sub& sub_vi, const Vector<Scalar>& x, const Vector<Scalar>& error,
                   Scalar margin = 2) const {
    return detail::is_rounding(sub_vi, x, error, roots_, margin);
  }

  bool symmetric() {
    return with_system([](const auto& system) { return system.symmetric(); });
  }

  /// out −= Jv.
  void subtract_jacobian(const Vector<Scalar>& v, Vector<Scalar>& out) {
    with_system([&](auto& system) { system.subtract_jacobian(v, out); });
  }

  /// Solves the system at z, where x = P[z]. Returns false if rounding broke it.
  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x, const Vector<Scalar>& right,
             Vector<Scalar>& solution) {
    sample_.resize(x.size());
    for (Index j = 0; j < x.size(); ++j) sample_(j) = (1 + scatter<Scalar>(j)) / 2;
    differentiate_projection(sub_vi.oracle(), z, x, steps_, sample_);
    if (!factorised_ || derivative_changed()) {
      factorised_ = false;
      if (!with_system([&](auto& system) { return system.factorise(sub_vi, z, x, steps_, roots_); }))
        return false;
      factorised_ = true;
      factorised_sample_ = sample_;
    }
    with_system([&](auto& system) { system.solve(sub_vi, right, solution); });
    return all_finite(solution);
  }

 private:
  /// By more than the error of a difference.
  bool derivative_changed() const {
    for (Index j = 0; j < sample_.size(); ++j) {
      if (std::abs(sample_(j) - factorised_sample_(j)) > Scalar(1e-3)) return true;
    }
    return false;
  }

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
  /// t, and the square roots of F's slopes.
  Vector<Scalar> steps_, roots_;
  Index steps_version_ = -1;
  bool expired_ = true, factorised_ = false, sparse_ = false, central_ = false, is_box_ = false;
};

}  // namespace splitvi::detail

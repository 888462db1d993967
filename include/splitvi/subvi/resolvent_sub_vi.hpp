#pragma once

#include "splitvi/linear/detail/anderson.hpp"
#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi {
namespace detail {

template <Real Scalar>
class ResolventSolver {
 public:
  ResolventSolver(Index max_iterations, bool exact) : max_iterations_(max_iterations), exact_(exact) {}

  std::string_view name() const { return effort_ > 0 ? "iterated resolvent" : "resolvent"; }
  Index effort() const { return effort_; }
  bool closed_form() const { return effort_ == 0; }

  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    effort_ = 0;
    return try_closed_form(sub_vi, x) || iterate(sub_vi, x);
  }

  /// x = (I + Q⁻¹f)⁻¹Q⁻¹v, where Q is diagonal and the set allows it.
  template <AnySubVi Sub>
  bool try_closed_form(const Sub& sub_vi, Vector<Scalar>& x) {
    const Metric<Scalar>& Q = sub_vi.metric();
    if (!Sub::Oracle::resolves_on_set || !Q.is_diagonal() || !(Q.least() > 0)) return false;
    if (Q.least() >= (1 - 16 * epsilon<Scalar>)*Q.norm()) {
      point_ = sub_vi.target();
      point_ /= Q.norm();
      sub_vi.oracle().resolvent(point_, 1 / Q.norm());
    } else if constexpr (HasDiagonalResolvent<typename Sub::OperatorType, Scalar>) {
      if (!sub_vi.oracle().bounds().is_box()) return false;
      work_ = Q.diagonal().cwiseInverse();
      point_ = sub_vi.target().cwiseProduct(work_);
      sub_vi.oracle().resolvent(point_, work_);
    } else {
      return false;
    }
    x = point_;
    return true;
  }

 private:
  /// Three-operator splitting (Davis and Yin) with t = 1/‖Q‖, under Anderson acceleration:
  ///
  ///     p = P[z],   u = (I + t·f)⁻¹(2p − z − t(Qp − v)),   z⁺ = z + u − p
  ///
  /// Where the resolvent takes in the set, p = z and this is forward-backward splitting.
  template <AnySubVi Sub>
  bool iterate(const Sub& sub_vi, Vector<Scalar>& x) {
    if (normal_.size() != x.size()) {
      for (auto* vector : {&normal_, &z_, &projected_, &point_, &work_, &error_}) vector->setZero(x.size());
      anderson_.resize(x.size(), 10);
    }
    const Scalar step = sub_vi.metric().norm() > 0 ? 1 / sub_vi.metric().norm() : 1;
    add_multiple(z_ = x, step, normal_);
    anderson_.reset();
    bool done = false;
    for (effort_ = 1;; ++effort_) {
      projected_ = z_;
      if constexpr (!Sub::Oracle::resolves_on_set) sub_vi.project(projected_);
      sub_vi.apply_metric(projected_, work_);
      for (Index j = 0; j < x.size(); ++j)
        point_(j) = 2 * projected_(j) - z_(j) - step * (work_(j) - sub_vi.target()(j));
      sub_vi.oracle().resolvent(point_, step);
      done = is_accurate(sub_vi, step);
      if (done || effort_ >= max_iterations_ || !all_finite(point_) || sub_vi.out_of_time()) break;
      for (Index j = 0; j < x.size(); ++j) work_(j) = z_(j) + point_(j) - projected_(j);
      anderson_.advance(z_, work_);
    }
    if (all_finite(point_)) (normal_ = z_ - projected_) /= step;
    x = point_;
    return done;
  }

  /// The error is (I/t − Q)(p − u). Its second term is worth a product only once the first is small.
  template <AnySubVi Sub>
  bool is_accurate(const Sub& sub_vi, Scalar step) {
    (error_ = projected_ - point_) /= step;
    if (is_rounding(sub_vi, z_, max_norm(error_), 1 / step, Scalar(8))) return true;
    if (exact_ || !sub_vi.accepts(point_, error_)) return false;
    sub_vi.apply_metric(error_, work_);
    add_multiple(error_, -step, work_);
    return sub_vi.accepts(point_, error_);
  }

  Index max_iterations_;
  bool exact_;
  Index effort_ = 0;
  Anderson<Scalar> anderson_;
  Vector<Scalar> z_, projected_, point_, normal_, work_, error_;
};

}  // namespace detail

/// Solves a sub-VI through the resolvent of f. That takes one call where Q is diagonal and the set is the
/// whole space, or f is zero, or both are separable. Otherwise it iterates.
struct ResolventSubVi {
  /// In one sub-VI that has no closed form.
  Index max_iterations = 1000;
  /// Solve to rounding, whatever accuracy is asked for.
  bool exact = false;

  template <AnySubVi Sub>
  detail::ResolventSolver<typename Sub::Scalar> prepare(Index /*size*/) const {
    static_assert(HasResolvent<typename Sub::OperatorType, typename Sub::Scalar>,
                  "splitvi: ResolventSubVi needs an operator with a member resolvent(x, step)");
    detail::require(max_iterations >= 1, "max_iterations", max_iterations, "at least 1");
    return {max_iterations, exact};
  }
};

}  // namespace splitvi

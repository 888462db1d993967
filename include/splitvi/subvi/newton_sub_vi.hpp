#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/subvi/newton_system.hpp"
#include "splitvi/subvi/projection_sub_vi.hpp"

namespace splitvi {
namespace detail {

/// Seeks a zero of the normal map Ψ(z) = F(P[z]) + (z − P[z])/t, so f is called only on the set.
template <Real Scalar, bool MayBeSparse>
class NewtonSolver {
 public:
  static constexpr std::string_view name = "Newton";

  NewtonSolver(Index max_iterations, bool exact)
      : max_iterations_(max_iterations), exact_(exact), projection_(rescue_iterations, exact) {}

  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    if (!start(sub_vi, x)) return false;
    for (Index k = 0; k < max_iterations_ && !sub_vi.out_of_time(); ++k) {
      const bool fresh = system_.needs_jacobian(sub_vi);
      if (fresh) system_.linearise(sub_vi, now_.x);
      const Vector<Scalar>& steps = system_.update_steps(sub_vi);
      z_ = now_.x + steps.cwiseProduct(now_.normal);
      const bool moved =
          system_.solve(sub_vi, z_, now_.x, now_.error, direction_) && search(sub_vi, steps, fresh);
      if (moved && is_accurate(sub_vi)) {
        best_ = now_;
        x = now_.x;
        return true;
      }
      if (moved) {
        watch_progress();
        x = best_.x;
        continue;
      }
      if (system_.is_rounding(sub_vi, x, best_.error, Scalar(1000))) return true;
      // A failure may be an old Jacobian's fault. With a fresh one, projection steps must find a better
      // place.
      system_.expire();
      if (!fresh && !Affine<typename Sub::OperatorType, Scalar>) continue;
      if (projection_.solve(sub_vi, x)) return true;
      if (!start(sub_vi, x)) return false;
    }
    return false;
  }

 private:
  static constexpr Index rescue_iterations = 50, most_leaps = 8;

  /// x = P[z], with normal = (z − x)/t, force = f(x) and error = Ψ(z).
  struct Trial {
    Vector<Scalar> x, normal, force, error;
    Scalar norm = 0;
  };

  template <AnySubVi Sub>
  bool start(const Sub& sub_vi, const Vector<Scalar>& x) {
    if (z_.size() != x.size()) {
      for (auto* vector :
           {&z_, &direction_, &move_, &miss_, &best_.x, &best_.normal, &best_.force, &best_.error}) {
        vector->setZero(x.size());
      }
      next_ = best_;
    }
    if (x != best_.x) best_.normal.setZero();
    best_.x = x;
    measure(sub_vi, best_);
    now_ = best_;
    leaps_ = 0;
    return std::isfinite(now_.norm);
  }

  template <AnySubVi Sub>
  static void measure(const Sub& sub_vi, Trial& trial) {
    sub_vi.evaluate(trial.x, trial.error);
    trial.force = *sub_vi.side().force(trial.x);
    trial.error += trial.normal;
    trial.norm = safe_norm(trial.error);
  }

  /// Backtracks until ‖Ψ‖ falls. A full step that rises only through the kinks of the projection is taken all
  /// the same, as a leap: a few of those usually settle which constraints are active.
  template <AnySubVi Sub>
  bool search(const Sub& sub_vi, const Vector<Scalar>& steps, bool fresh) {
    Scalar length = 1;
    for (int round = 0; round < 16; ++round) {
      next_.normal = next_.x = z_ - length * direction_;
      sub_vi.project(next_.x);
      next_.normal = (next_.normal - next_.x).cwiseQuotient(steps);
      measure(sub_vi, next_);
      const Scalar miss = model_error(sub_vi);
      const bool falls = next_.norm <= (1 - Scalar(1e-4) * length) * now_.norm;
      const bool leaps = round == 0 && leaps_ < most_leaps && !Sub::Side::unconstrained &&
                         miss < next_.norm / 4 && next_.norm < Scalar(1e6) * best_.norm;
      if (falls || leaps || next_.norm == 0) {
        if (miss > now_.norm / 10 && miss > next_.norm / 4) system_.expire();
        std::swap(now_, next_);
        return true;
      }
      if (!fresh && !(miss < now_.norm / 4)) return false;
      length *= next_.norm < 100 * now_.norm ? Scalar(0.4) : Scalar(0.1);
    }
    return false;
  }

  /// ‖f(x⁺) − f(x) − J(x⁺ − x)‖.
  template <AnySubVi Sub>
  Scalar model_error(const Sub& /*sub_vi*/) {
    if constexpr (Affine<typename Sub::OperatorType, Scalar>) return 0;
    move_ = next_.x - now_.x;
    miss_ = next_.force - now_.force;
    system_.subtract_jacobian(move_, miss_);
    return safe_norm(miss_);
  }

  /// After too many leaps with no gain, it goes back to the best point and takes no more of them.
  void watch_progress() {
    if (now_.norm < best_.norm) {
      if (leaps_ < most_leaps || now_.norm < best_.norm / 2) leaps_ = 0;
      best_ = now_;
    } else if (++leaps_ >= most_leaps) {
      now_ = best_;
    }
  }

  template <AnySubVi Sub>
  bool is_accurate(const Sub& sub_vi) const {
    return (!exact_ && sub_vi.accepts(now_.x, now_.error)) || system_.is_rounding(sub_vi, now_.x, now_.error);
  }

  Index max_iterations_;
  bool exact_;
  NewtonSystem<Scalar, MayBeSparse> system_;
  ProjectionSolver<Scalar> projection_;
  Trial now_, next_, best_;
  Vector<Scalar> z_, direction_, move_, miss_;
  Index leaps_ = 0;
};

}  // namespace detail

/// Semismooth Newton with a line search. It takes the operator's Jacobian and the projection's derivative
/// where they are given, and finite differences where not, and keeps both for as long as they predict well.
/// The factorisation is sparse for a sparse Jacobian on a separable set.
struct NewtonSubVi {
  /// In one sub-VI. The outer iteration goes on from the best point found.
  Index max_iterations = 50;
  /// Solve to rounding, whatever accuracy is asked for.
  bool exact = false;

  template <AnySubVi Sub>
  auto prepare(Index /*size*/) const {
    static_assert(Sub::Side::callable, "splitvi: NewtonSubVi needs an operator with a call f(x)");
    detail::require(max_iterations >= 1, "max_iterations", max_iterations, "at least 1");
    return detail::NewtonSolver<typename Sub::Scalar, detail::SparseSubVi<Sub>>(max_iterations, exact);
  }
};

}  // namespace splitvi

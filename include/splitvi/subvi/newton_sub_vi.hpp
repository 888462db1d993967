#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/subvi/detail/newton_system.hpp"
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
      if (fresh && !system_.linearise(sub_vi, now_.x)) return false;
      const Vector<Scalar>& steps = system_.update_steps(sub_vi, now_.x);
      now_.norm = system_.norm(now_.error);
      best_.norm = system_.norm(best_.error);
      add_entrywise_product(z_ = now_.x, steps, now_.normal);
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
      if (sub_vi.out_of_time()) return false;
      if (system_.is_rounding(sub_vi, x, best_.error, stalled_rounding<Scalar>)) return true;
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
  /// Projection steps after a failure. They need only reach a place where Newton's method works.
  static constexpr Index rescue_iterations = 50;
  /// Leaps may cycle, so their number is limited, and so is the rise of ‖Ψ‖ over its best.
  static constexpr Index most_leaps = 8;
  static constexpr Scalar highest_leap = Scalar(1e6);

  /// Armijo's constant.
  static constexpr Scalar least_decrease = Scalar(1e-4);
  /// The usual cuts reach a millionth of the step. One that is too long by `wild_ratio` takes deep ones.
  static constexpr int usual_cuts = 16;
  static constexpr Scalar usual_cut = Scalar(0.4), deep_cut = Scalar(0.1), wild_ratio = 100;
  /// Shares of ‖Ψ‖: an error of the linear model that cannot explain it, and one that calls for a new J.
  static constexpr Scalar slight_miss = Scalar(0.25), curved_miss = Scalar(0.1);
  /// A step that leaves less of ‖Ψ‖ than this is well beyond the third that `extend` is for.
  static constexpr Scalar good_fall = Scalar(0.2);
  static constexpr int most_doublings = 10;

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
      next_ = farther_ = best_;
    }
    const bool moved = !same(x, best_.x) || max_norm(best_.normal) == 0;
    if (moved) best_.normal.setZero();
    best_.x = x;
    if constexpr (Sub::Oracle::composite) {
      if (moved) find_normal(sub_vi);
    }
    measure(sub_vi, best_);
    now_ = best_;
    leaps_ = 0;
    return all_finite(now_.error);
  }

  /// Zero need not be a value of a composite's g at x. A backward step gives a point with one that is.
  template <AnySubVi Sub>
  void find_normal(const Sub& sub_vi) {
    Vector<Scalar>& steps = move_;
    const Scalar typical = sub_vi_slopes(sub_vi, best_.x, Scalar(10), steps);
    if (!sub_vi.oracle().bounds().is_box()) steps.setConstant(typical);
    z_ = best_.x;
    sub_vi.oracle().backward(best_.x, steps = steps.cwiseInverse());
    best_.normal = (z_ - best_.x).cwiseQuotient(steps);
  }

  template <AnySubVi Sub>
  static void measure(const Sub& sub_vi, Trial& trial) {
    sub_vi.evaluate(trial.x, trial.error);
    trial.force = *sub_vi.oracle().force(trial.x);
    trial.error += trial.normal;
  }

  /// Sets `trial` to the point at that `length` of the Newton step, short of any pole.
  template <AnySubVi Sub>
  void try_step(const Sub& sub_vi, const Vector<Scalar>& steps, Scalar length, Trial& trial) {
    Bounds<Scalar>& bounds = sub_vi.oracle().bounds();
    do {
      add_multiple(trial.x = z_, -length, direction_);
      trial.normal = trial.x;
      sub_vi.oracle().backward(trial.x, steps);
      trial.normal -= trial.x;
      trial.normal = trial.normal.cwiseQuotient(steps);
      bounds.keep_off_poles(trial.x, now_.x, std::pow(pole_approach<Scalar>, length),
                            sub_vi.slopes().lengths());
      measure(sub_vi, trial);
    } while (!all_finite(trial.force) && bounds.find_poles(trial.x, trial.force, now_.x));
    trial.norm = all_finite(trial.error) ? system_.norm(trial.error) : std::numeric_limits<Scalar>::max();
  }

  /// Backtracks until ‖Ψ‖ falls. A full step that rises only through the kinks of the projection is taken all
  /// the same, as a leap: a few of those usually settle which constraints are active.
  template <AnySubVi Sub>
  bool search(const Sub& sub_vi, const Vector<Scalar>& steps, bool fresh) {
    Scalar length = 1;
    for (int round = 0, rounds = usual_cuts; round < rounds; ++round) {
      try_step(sub_vi, steps, length, next_);
      const Scalar miss = all_finite(next_.error) ? model_error(sub_vi) : next_.norm;
      const bool falls = next_.norm <= (1 - least_decrease * length) * now_.norm;
      const bool leaps = round == 0 && leaps_ < most_leaps && !Sub::Oracle::unconstrained &&
                         miss < slight_miss * next_.norm && next_.norm < highest_leap * best_.norm;
      const bool curved = miss > curved_miss * now_.norm && miss > slight_miss * next_.norm;
      // Where F levels off, its norm hides both progress and a step far past the root. Its sign shows both.
      const bool short_of_root = all_finite(next_.error) && force_along_step() < 0;
      const Scalar strides = count_strides(sub_vi);
      descended_ = !falls && curved && short_of_root && fresh && system_.symmetric();
      if (descended_ || ((falls || leaps || next_.norm == 0) && (!curved || short_of_root || strides <= 1))) {
        if (curved) system_.expire();
        if (curved && falls && fresh && round == 0) extend(sub_vi, steps);
        std::swap(now_, next_);
        return true;
      }
      if (!fresh && !(miss < slight_miss * now_.norm)) return false;
      // Where f is nearly flat, the step may be longer than the point by any factor.
      const bool wild = curved && strides > wild_ratio;
      length *= next_.norm < wild_ratio * now_.norm && !wild ? usual_cut : deep_cut;
      // A step that is far too long may need any number of cuts.
      if (wild && length > epsilon<Scalar>) ++rounds;
    }
    return false;
  }

  /// F(x⁺)ᵀ(x⁺ − x).
  Scalar force_along_step() const {
    Scalar sum = 0;
    for (Index j = 0; j < z_.size(); ++j)
      sum += (next_.error(j) - next_.normal(j)) * (next_.x(j) - now_.x(j));
    return sum;
  }

  template <AnySubVi Sub>
  Scalar count_strides(const Sub& sub_vi) const {
    Scalar most = 0;
    for (Index j = 0; j < z_.size(); ++j)
      most = std::max(most, std::abs(next_.x(j) - now_.x(j)) / sub_vi.slopes().stride(j));
    return std::min(most, 1 / epsilon<Scalar>);
  }

  /// On a steep operator such as eˣ, or a flat one such as x³, a full step removes only two thirds of the
  /// error. The step is then doubled for as long as that pays.
  template <AnySubVi Sub>
  void extend(const Sub& sub_vi, const Vector<Scalar>& steps) {
    if (next_.norm < good_fall * now_.norm || !(dot(next_.error, direction_) > 0)) return;
    for (int doublings = 1; doublings <= most_doublings; ++doublings) {
      try_step(sub_vi, steps, std::ldexp(Scalar(1), doublings), farther_);
      if (!(farther_.norm < next_.norm / 2)) return;
      std::swap(next_, farther_);
    }
  }

  /// ‖f(x⁺) − f(x) − J(x⁺ − x)‖.
  template <AnySubVi Sub>
  Scalar model_error(const Sub& /*sub_vi*/) {
    if constexpr (Affine<typename Sub::OperatorType, Scalar>) return 0;
    move_ = next_.x - now_.x;
    miss_ = next_.force - now_.force;
    system_.subtract_jacobian(move_, miss_);
    return system_.norm(miss_);
  }

  /// After too many leaps with no gain, it goes back to the best point and takes no more of them.
  void watch_progress() {
    if (now_.norm < best_.norm || descended_) {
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
  Trial now_, next_, farther_, best_;
  Vector<Scalar> z_, direction_, move_, miss_;
  Index leaps_ = 0;
  /// Whether the latest step lowered the potential of a symmetric F, though not its norm.
  bool descended_ = false;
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
    static_assert(Sub::Oracle::callable, "splitvi: NewtonSubVi needs an operator with a call f(x)");
    detail::require(max_iterations >= 1, "max_iterations", max_iterations, "at least 1");
    return detail::NewtonSolver<typename Sub::Scalar, detail::SparseSubVi<Sub>>(max_iterations, exact);
  }
};

}  // namespace splitvi

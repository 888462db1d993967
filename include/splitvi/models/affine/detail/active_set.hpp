#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "splitvi/linear/detail/penalised_system.hpp"
#include "splitvi/solvers/detail/barrier/equations.hpp"

namespace splitvi::detail::affine {

/// Newton's method on a guess of the active rows: the penalised system with a stiff penalty on those and none
/// on the others. Each step then adds the rows that are violated and drops those that pull the wrong way. If
/// none is left, the point is exact. It need not converge, so it stops once the guess gets no better.
template <Real Scalar, LinearSolver<Scalar> Linear>
class ActiveSetMethod {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;
  using System = PenalisedSystem<Scalar, Linear>;

  void resize(const Problem& problem) {
    point_ = problem.origin();
    first_x_ = point_.x;
    for (Vec* vector : {&proximal_, &tolerances_, &sides_, &weights_, &target_, &step_.dy, &step_.dlambda}) {
      vector->setZero(problem.rows());
    }
    equations_.resize(problem);
  }

  const Candidate<Scalar>& point() const { return point_; }
  /// Whether the latest step left the guess as it was.
  bool consistent() const { return run_.changes == 0; }
  bool ended() const { return run_.ended; }
  /// The length of the first step, which estimates the error of the start.
  double first_step() const { return run_.first_step; }

  /// The length of the latest correction if the guess was right, and otherwise infinity.
  double error_estimate(double backward_error) const {
    const bool settled = run_.converged || backward_error <= rounding_noise<Scalar>;
    return consistent() && settled ? run_.correction : infinity<double>;
  }

  /// The guess: positive where the lower bound is active, negative where the upper one is. Set it before
  /// `start`.
  Vec& sides() { return sides_; }

  /// A `warm` start keeps the proximal terms, so that the same rows need no new factorisation.
  void start(const Candidate<Scalar>& from, int most_steps, bool warm = false) {
    point_ = from;
    first_x_ = from.x;
    run_ = {.steps_left = most_steps, .has_proximal_terms = warm && proximal_(0) > 0};
  }

  void step(const Problem& problem, System& system) {
    const std::optional<Index> before = std::exchange(run_.changes, std::nullopt);
    run_.ended = !hold_active_rows(problem, system);
    if (run_.ended) return;
    solve_equations(problem, system);
    const double distance = relative_step(problem, first_x_, point_.x - first_x_);
    if (!before) run_.first_step = std::max(run_.correction, distance);
    const Index changes = revise_guess(problem);
    run_.changes = changes;
    if (changes > 0) {
      const bool worse = changes > before.value_or(changes) + 2 || changes > 8 + problem.variables() / 4;
      run_.ended = worse || --run_.steps_left == 0;
    } else if (!run_.converged && run_.residual > rounding_noise<Scalar> && run_.tightenings++ < 2) {
      proximal_ /= 1000;  // They were what held the steps back.
    } else {
      run_.ended = true;
    }
  }

 private:
  struct Run {
    int steps_left = 0, tightenings = 0;
    std::optional<Index> changes{};
    double first_step = infinity<double>, correction = infinity<double>;
    Scalar residual = 0;
    bool has_proximal_terms = false, converged = false, ended = false;
  };

  static constexpr int most_passes = 5;
  /// A correction this short ends the passes.
  static constexpr double negligible_step = 1e-8;
  /// A row that is wrong by this fraction after one pass will not come right in later ones.
  static constexpr Scalar clearly_wrong = Scalar(1e-5);

  /// 10⁻⁹ for `double`.
  static Scalar proximal_fraction() { return std::pow(epsilon<Scalar>, Scalar(0.575)); }

  bool held(const Problem& problem, Index i) const { return sides_(i) != 0 || problem.is_equality(i); }
  Scalar held_at(const Problem& problem, Index i) const {
    return sides_(i) > 0 ? problem.l(i) : problem.u(i);
  }

  bool hold_active_rows(const Problem& problem, System& system) {
    if (!std::exchange(run_.has_proximal_terms, true)) {
      equations_.evaluate(problem, point_);
      equations_.find_proximal_terms(problem, point_, proximal_fraction(), proximal_fraction(), proximal_);
    }
    const Index n = problem.variables();
    for (Index i = 0; i < problem.rows(); ++i) {
      const bool active = held(problem, i);
      if (!active) point_.lambda(i) = 0;
      if (i < n) {
        if (active) point_.x(i) = held_at(problem, i);
        weights_(i) = active ? proximal_(i) / negligible<Scalar> : 0;
      } else {
        weights_(i) = (active ? 1 : negligible<Scalar>) / proximal_(i);
      }
    }
    return system.prepare(proximal_.head(n), weights_);
  }

  /// Proximal steps with one factor, for as long as each is at most half of the one before.
  void solve_equations(const Problem& problem, System& system) {
    run_.correction = infinity<double>;
    run_.converged = false;
    for (int pass = 0; pass < most_passes; ++pass) {
      const double before = std::exchange(run_.correction, correct(problem, system));
      run_.converged = pass > 0 && run_.correction < negligible_step;
      if (run_.converged || (pass > 0 && run_.correction > before / 2)) return;
      if (pass == 0 && is_clearly_wrong(problem)) return;
    }
    run_.converged = true;
  }

  /// Returns the length of the step.
  double correct(const Problem& problem, System& system) {
    const Index n = problem.variables(), m = problem.rows() - n;
    equations_.evaluate(problem, point_);
    for (Index i = 0; i < problem.rows(); ++i) {
      target_(i) = held(problem, i) ? held_at(problem, i) - equations_.y()(i) : 0;
    }
    run_.residual = std::max(equations_.relative_to_forces(equations_.force()),
                             equations_.relative_to_rows(target_.tail(m)));
    tolerances_ = (run_.residual / 1000 + 16 * epsilon<Scalar>)*equations_.sizes();
    system.solve(equations_.force(), target_, step_);
    system.refine(target_, step_, tolerances_);
    for (Index i = 0; i < problem.rows(); ++i) {
      if (held(problem, i)) point_.lambda(i) += step_.dlambda(i);
      if (i < n && !held(problem, i)) point_.x(i) += step_.dy(i);
    }
    return relative_step(problem, point_.x, step_.dy.head(n));
  }

  /// The side that row i should take. A violation or a pull within `noise` of its own size does not count.
  Scalar right_side(const Problem& problem, Index i, Scalar noise, Scalar length) const {
    const Index n = problem.variables();
    if (problem.is_equality(i)) return sides_(i);
    if (sides_(i) != 0) {
      const Scalar pull = sides_(i) > 0 ? -point_.lambda(i) : point_.lambda(i);
      if (pull <= 0) return sides_(i);
      const Scalar size = equations_.sizes()(i) * (i < n ? 1 : proximal_fraction() / proximal_(i));
      return pull > noise * size ? 0 : sides_(i);
    }
    TermSum<Scalar> y;
    i < n ? y.add(point_.x(i)) : y.add_column(problem.Ct, i - n, point_.x.data());
    const auto room = noise * (y.size + length);
    return y.value + room < problem.l(i) ? Scalar(1) : y.value - room > problem.u(i) ? Scalar(-1) : Scalar(0);
  }

  bool is_clearly_wrong(const Problem& problem) const {
    const Scalar length = typical_at(max_norm(point_.x), problem.length);
    for (Index i = 0; i < problem.rows(); ++i) {
      if (right_side(problem, i, clearly_wrong, length) != sides_(i)) return true;
    }
    return false;
  }

  /// Returns the number of rows that changed sides.
  Index revise_guess(const Problem& problem) {
    const Scalar length = typical_at(max_norm(point_.x), problem.length);
    Index changes = 0;
    for (Index i = 0; i < problem.rows(); ++i) {
      if (problem.is_equality(i)) continue;
      const Scalar side = right_side(problem, i, rounding_level<Scalar>, length);
      if ((sides_(i) > 0) != (point_.lambda(i) > 0)) point_.lambda(i) = 0;
      changes += side != sides_(i) ? 1 : 0;
      sides_(i) = side;
    }
    return changes;
  }

  Equations<Scalar> equations_;
  Candidate<Scalar> point_;
  typename System::Step step_;
  Vec sides_, weights_, target_, first_x_, proximal_, tolerances_;
  Run run_;
};

}  // namespace splitvi::detail::affine

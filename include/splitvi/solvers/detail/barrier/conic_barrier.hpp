#pragma once

#include <algorithm>
#include <utility>

#include "splitvi/linear/automatic_solver.hpp"
#include "splitvi/solvers/detail/barrier/barrier_method.hpp"
#include "splitvi/solvers/detail/barrier/conic_form.hpp"

namespace splitvi::detail {

/// `BarrierMethod` on a `ConicForm`, with the scaled problem and the linear system that it needs.
template <Real Scalar>
class ConicBarrier {
 public:
  explicit ConicBarrier(const ConicForm<Scalar>& form)
      : problem_(form.M(), form.q(), form.A(), form.l(), form.u()),
        method_({scaled(form.cones()), problem_.M}) {
    system_.load(problem_.M, problem_.Mt, problem_.C, problem_.Ct, problem_.symmetric);
    method_.resize(problem_);
    no_target_ = resisted_.dy = resisted_.dlambda = Vector<Scalar>::Zero(problem_.rows());
    form.cones().for_each([&](Index /*c*/, Index /*first*/, Index d) { round_ = round_ || d > 2; });
  }

  /// False where the factor would be too large, or the bounds alone leave no point.
  bool applies() const { return !system_.iterative() && problem_.map.contradiction().size() == 0; }

  /// The work of a usual solve, in products with the problem's matrices.
  double expected_products() const {
    const double step = system_.factor_work() + 4 * (system_.solve_work() + problem_.product_work());
    return usual_steps * step / problem_.product_work();
  }

  void step(Deadline deadline) {
    system_.set_deadline(deadline);
    method_.step(problem_, system_);
    idle_steps_ =
        method_.gap() < least_gap_ / 2 || method_.gap() > std::sqrt(epsilon<Scalar>) ? 0 : idle_steps_ + 1;
    least_gap_ = std::min(least_gap_, method_.gap());
  }

  bool gave_up() const { return method_.gave_up() || idle_steps_ >= patience; }
  bool finite() const { return all_finite(method_.point().x) && all_finite(method_.point().lambda); }

  /// These two are in the units of the form.
  Vector<Scalar> x() const { return problem_.user_x(method_.point().x); }
  Vector<Scalar> lambda() const { return problem_.user_lambda(method_.point().lambda); }

  /// The gap is a lower estimate of the backward error that costs nothing.
  double gap() const { return static_cast<double>(method_.gap()); }
  double backward_error() { return static_cast<double>(method_.backward_error(problem_)); }
  static double gap_floor() { return static_cast<double>(epsilon<Scalar>); }

  /// The length of the Newton step. On round cones it never ceases to drift among the solutions, where those
  /// are not unique. There the estimate is √gap, which is what a degenerate cone leaves, or the part of the
  /// step that M resists.
  double error_estimate() {
    const double whole = method_.error_estimate(), degenerate = std::sqrt(gap());
    if (!round_ || whole <= degenerate || method_.steps() < 2 || method_.gave_up()) return whole;
    problem_.multiply_M(method_.direction().dy, force_);
    system_.solve(force_, no_target_, resisted_);
    const auto step = resisted_.dy.head(problem_.variables());
    return std::min(whole, std::max(degenerate, affine::relative_step(problem_, method_.point().x, step)));
  }

 private:
  static constexpr double usual_steps = 15;
  /// Near the end, so many steps that do not halve the gap show that rounding has taken over.
  static constexpr Index patience = 4;

  /// The cones on the scaled variables, each with a largest factor of 1.
  Cones<Scalar> scaled(Cones<Scalar> cones) const {
    for (std::size_t k = 0; k < cones.factors.size(); ++k)
      cones.factors[k] *= problem_.unit(cones.variables[k]);
    cones.for_each([&](Index /*c*/, Index first, Index d) {
      const auto begin = cones.factors.begin() + first;
      const Scalar largest = *std::max_element(begin, begin + d);
      std::for_each(begin, begin + d, [&](Scalar& factor) { factor /= largest; });
    });
    return cones;
  }

  affine::ScaledProblem<Scalar> problem_;
  PenalisedSystem<Scalar, AutomaticSolver<Scalar>> system_;
  affine::BarrierMethod<Scalar, AutomaticSolver<Scalar>, ConeBarrierPenalty<Scalar>> method_;
  typename PenalisedSystem<Scalar, AutomaticSolver<Scalar>>::Step resisted_;
  Vector<Scalar> force_, no_target_;
  Scalar least_gap_ = 1;
  Index idle_steps_ = 0;
  bool round_ = false;
};

}  // namespace splitvi::detail

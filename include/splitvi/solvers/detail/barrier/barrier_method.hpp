#pragma once

#include <algorithm>
#include <vector>

#include "splitvi/linear/detail/penalised_system.hpp"
#include "splitvi/penalties/detail/barrier_penalty.hpp"
#include "splitvi/penalties/detail/barrier_progress.hpp"
#include "splitvi/penalties/detail/regularisation.hpp"
#include "splitvi/solvers/detail/barrier/equations.hpp"

namespace splitvi::detail::affine {

/// Interior-point steps: the penalised system under `BarrierPenalty`, with Mehrotra's predictor and corrector
/// and Gondzio's correctors of centrality. Each step is proximal around the present point, which keeps the
/// system regular and moves no solution. It needs M to be monotone, not symmetric.
template <Real Scalar, LinearSolver<Scalar> Linear, class Barrier = BarrierPenalty<Scalar>>
class BarrierMethod {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;
  using System = PenalisedSystem<Scalar, Linear>;

  explicit BarrierMethod(Barrier barrier = {}) : barrier_(std::move(barrier)) {}

  void resize(const Problem& problem) {
    point_ = problem.origin();
    for (Vec* vector : {&sigma_, &force_, &Mx_}) vector->setZero(problem.variables());
    for (Vec* vector : {&delta_, &tolerances_, &violations_, &y_, &weights_, &target_, &equality_pull_,
                        &step_.dy, &step_.dlambda}) {
      vector->setZero(problem.rows());
    }
    trial_step_ = step_;
    equations_.resize(problem);
  }

  /// The next step finds a starting point.
  void reset() { run_ = {}; }

  /// Starts again with general rows that give way: a row may be violated by δ times its multiplier. That
  /// problem has a feasible point even if the given one has none, and its multipliers are then close to a
  /// certificate.
  void reset_elastic() { run_ = {.elastic = true}; }
  bool elastic() const { return run_.elastic; }

  const Candidate<Scalar>& point() const { return point_; }
  /// The direction of the latest step.
  const typename System::Step& direction() const { return step_; }
  const BarrierProgress<Scalar>& progress() const { return run_.progress; }
  Index steps() const { return run_.steps; }
  bool gave_up() const { return run_.broken || run_.progress.stalled(); }
  /// The length of the Newton step toward μ = 0 from the point before.
  double error_estimate() const { return run_.error_estimate; }
  /// The relative gap, which is a lower estimate of the backward error that costs no product.
  Scalar gap() const { return run_.gap; }

  /// The largest of the gap and the relative residuals of the forces and the general rows.
  Scalar backward_error(const Problem& problem) {
    linearise(problem);
    return error_;
  }

  /// Writes 1 where the lower bound seems active, −1 where the upper one does, and 0 elsewhere.
  void guess_active(Vec& sides) const {
    sides.setZero();
    for (Index k = 0; k < barrier_.size(); ++k) {
      const auto [row, sign, bound] = barrier_.side(k);
      if (barrier_.looks_active(direction_, k) && sign * point_.lambda(row) > 0) sides(row) = sign;
    }
  }

  void step(const Problem& problem, System& system) {
    if (run_.steps++ == 0) return start(problem, system);
    linearise(problem);
    if constexpr (requires { barrier_.stiffen(problem.M); }) {
      if (const auto* M = barrier_.stiffen(problem.M))
        system.load(*M, problem.Mt, problem.C, problem.Ct, problem.symmetric);
    }
    run_.broken = !system.prepare(sigma_, weights_);
    if (run_.broken) return;
    const Scalar mu = barrier_.mu();
    predict(problem, system);
    if (barrier_.size() > 0) correct(problem, system, mu);
    run_.broken = !all_finite(step_.dy) || !all_finite(step_.dlambda);
    if (run_.broken) return;
    const StepLengths<Scalar> lengths = choose_lengths(problem, mu);
    move(problem, lengths);
    run_.progress.record(lengths.shorter(), mu, barrier_.mu());
    if (run_.progress.take_restart()) restart(problem);
    run_.broken = out_of_range(problem);
  }

 private:
  using Direction = typename Barrier::Direction;
  using Step = typename System::Step;

  struct Run {
    BarrierProgress<Scalar> progress{};
    Regularisation<Scalar> regularisation{};
    Index steps = 0;
    double error_estimate = infinity<double>;
    Scalar gap = 1;
    bool broken = false, elastic = false;
  };

  /// At the start, an equality weighs this much more than an inequality, and a free row this much less.
  static constexpr Scalar start_contrast = Scalar(1e6);
  /// A start that is this much too large costs a step or two, and one that is too small costs many.
  static constexpr Scalar wide_start = 100;
  /// The δ of an elastic row, in the data's own units.
  static constexpr Scalar elasticity = Scalar(1e-3);
  /// A linear solve may leave this share of the residual that its step is to remove, and this share of the
  /// gap.
  static constexpr Scalar share_of_residual = Scalar(1e-2), share_of_gap = Scalar(1e-4);
  /// A step below this length has met the boundary early.
  static constexpr Scalar short_step = Scalar(0.1);

  /// Least squares, after Mehrotra: first toward the point of [l, u] nearest to 0, then for the multipliers.
  void start(const Problem& problem, System& system) {
    const Index n = problem.variables();
    const Scalar stiffness = problem.force / problem.length;
    sides_.clear();
    for (int i = 0; i < problem.rows(); ++i) {
      if (problem.is_equality(i)) {
        weights_(i) = stiffness * (i < n ? 1 / epsilon<Scalar> : start_contrast);
        continue;
      }
      if (problem.has_lower(i)) sides_.push_back({i, 1, problem.l(i)});
      if (problem.has_upper(i)) sides_.push_back({i, -1, problem.u(i)});
      weights_(i) = problem.has_lower(i) || problem.has_upper(i) || barrier_.covers(i)
                        ? stiffness
                        : stiffness / start_contrast;
    }
    barrier_.set_sides(sides_);
    products_ = barrier_.products();
    direction_ = trial_ = barrier_.direction();
    point_.x.setZero();
    point_.lambda.setZero();
    if (barrier_.size() > 0) {
      run_.broken = !system.prepare(stiffness * std::sqrt(epsilon<Scalar>), weights_);
      if (run_.broken) return;
      target_ = problem.l.cwiseMax(0).cwiseMin(problem.u);
      force_.setZero();
      system.solve(force_, target_, step_);
      y_ = step_.dy;
      point_.x = y_.head(n);
      problem.multiply_M(point_.x, Mx_);
      force_ = -Mx_ - problem.q;
      target_.setZero();
      system.solve(force_, target_, step_);
      point_.lambda = step_.dlambda;
      const Scalar length = typical_at(max_norm(y_) + max_norm(step_.dy), problem.length);
      barrier_.start(y_, point_.lambda, problem.bounds_give_length() ? length : wide_start * length,
                     problem.force);
    }
    for (Index j = 0; j < n; ++j) {
      if (problem.is_equality(j)) point_.x(j) = problem.l(j);
    }
    gather_multipliers(problem);
    run_.broken = !all_finite(point_.x) || !all_finite(point_.lambda);
  }

  /// Short steps come of a start that was too small for the solution, so this one is far larger.
  void restart(const Problem& problem) {
    problem.multiply_A(point_.x, y_);
    barrier_.start(y_, point_.lambda, std::max(max_norm(point_.x), problem.length),
                   wide_start * max_norm(point_.lambda));
    gather_multipliers(problem);
  }

  void gather_multipliers(const Problem& problem) {
    point_.lambda.array() *= problem.equalities.array();
    barrier_.add_multipliers(point_.lambda);
  }

  /// Finds the residuals, the penalties and the accuracy that the linear solves need.
  void linearise(const Problem& problem) {
    const Index n = problem.variables(), m = problem.rows() - n;
    equations_.evaluate(problem, point_);
    equations_.find_proximal_terms(problem, point_, run_.regularisation.on_variables(),
                                   run_.regularisation.on_rows(), delta_);
    sigma_ = delta_.head(n);
    if (run_.elastic) delta_.setConstant(elasticity * problem.length / problem.force);
    delta_.head(n).setZero();
    y_ = equations_.y();
    force_ = equations_.force();
    if (run_.elastic) {
      force_ += problem.q;
      y_ += delta_.cwiseProduct(point_.lambda);
    }

    const auto equal = problem.equalities.array();
    weights_.head(n) = sigma_.array() * (equal.head(n) / negligible<Scalar> + epsilon<Scalar>);
    weights_.tail(m) = (equal.tail(m) + negligible<Scalar>) / delta_.tail(m).array();
    violations_.head(n).setZero();
    violations_.tail(m) = equal.tail(m) * problem.l.tail(m).array() - equal.tail(m) * y_.tail(m).array();
    equality_pull_ = weights_.cwiseProduct(violations_);
    violations_ = violations_.cwiseAbs();
    barrier_.linearise(equations_.y(), delta_, run_.elastic, weights_, violations_);

    const Scalar dual = equations_.relative_to_forces(force_),
                 primal = equations_.relative_to_rows(violations_.tail(m));
    const Scalar gap = relative_gap();
    primal_error_ = std::max(primal, gap);
    error_ = std::max(primal_error_, dual);
    const auto allowed = [&](Scalar residual) {
      return share_of_residual * std::min<Scalar>(1, residual) + share_of_gap * std::min<Scalar>(1, gap) +
             rounding_level<Scalar>;
    };
    tolerances_.head(n) = allowed(dual) * equations_.sizes().head(n);
    tolerances_.tail(m) = allowed(primal) * equations_.sizes().tail(m);
  }

  Scalar relative_gap() const {
    return barrier_.mu() * Scalar(barrier_.size()) / static_cast<Scalar>(equations_.energy());
  }

  /// The Newton direction toward sz = `products_`. Returns what `refine` does, or 0 without it.
  Scalar find_direction(System& system, Step& step, Direction& direction, bool refine) {
    target_ = equality_pull_;
    barrier_.aim(products_, target_);
    target_.array() /= weights_.array();
    system.solve(force_, target_, step);
    const Scalar error = refine ? system.refine(target_, step, tolerances_) : 0;
    barrier_.follow(step.dy, direction);
    return error;
  }

  /// The step toward μ = 0, whose length estimates the error. If the proximal terms leave a fraction of the
  /// residual in place, it is only the first of a geometric series.
  void predict(const Problem& problem, System& system) {
    const Index n = problem.variables(), m = problem.rows() - n;
    products_.setZero();
    find_direction(system, step_, direction_, barrier_.size() == 0);
    const Scalar residual = std::max(error_, rounding_noise<Scalar>);
    left_.on_variables = equations_.relative_to_forces(sigma_.cwiseProduct(step_.dy.head(n))) / residual;
    left_.on_rows =
        equations_.relative_to_rows(delta_.tail(m).cwiseProduct(step_.dlambda.tail(m))) / residual;
    const Scalar rate = error_ <= rounding_noise<Scalar> ? 0 : std::max(left_.on_variables, left_.on_rows);
    run_.error_estimate =
        relative_step(problem, point_.x, step_.dy.head(n)) / std::max(1 - static_cast<double>(rate), 1e-3);
  }

  /// Mehrotra's corrector. After a short predictor its second-order term is too large to trust, and after two
  /// short steps only a larger μ leads back to the central path.
  void correct(const Problem& problem, System& system, Scalar mu) {
    const StepLengths<Scalar> reach = direction_.longest.capped();
    const Scalar fall = std::min<Scalar>(1, barrier_.mu_after(direction_, reach) / mu);
    const bool stuck = std::max(run_.progress.length(), reach.shorter()) < short_step;
    const Scalar aim = std::max(fall * fall * fall, Scalar(1e-8)) * (stuck ? 10 * mu : mu);
    barrier_.correct(direction_, aim, std::min<Scalar>(1, reach.shorter() / short_step), products_);
    const bool accurate = !(find_direction(system, step_, direction_, true) > 1);
    run_.regularisation.adapt(accurate, left_, error_ <= rounding_noise<Scalar>);

    // One more solve pays each time that the cost of a factorisation, in solves, doubles.
    const double cost = system.factor_work() / (system.solve_work() + problem.product_work());
    const int rounds = std::min(3, static_cast<int>(std::log2(1 + cost / 2)));
    for (int round = 0; round < std::max(rounds, barrier_.centrings_needed(direction_)); ++round) {
      if (!centre(system, aim)) break;
    }
  }

  /// Gondzio's corrector: pulls the products that would stop a longer step back to within a factor of 10 of
  /// `aim`. Returns whether another is likely to pay.
  bool centre(System& system, Scalar aim) {
    const StepLengths<Scalar> now = direction_.longest.capped();
    if (now.shorter() > 1 - short_step) return false;
    const auto longer = [](Scalar length) { return std::min<Scalar>(1, 3 * length / 2 + short_step); };
    barrier_.centre(direction_, {longer(now.primal), longer(now.dual)}, aim, products_);
    find_direction(system, trial_step_, trial_, true);
    const StepLengths<Scalar> next = trial_.longest.capped();
    const Scalar gain = next.primal * next.dual / (now.primal * now.dual);
    if (!(gain > 1)) return false;
    std::swap(step_, trial_step_);
    std::swap(direction_, trial_);
    return gain >= 1 + short_step;
  }

  /// Unequal lengths add (primal − dual)·M dx to the imbalance of forces, so they are taken only where that
  /// does not become the largest error.
  StepLengths<Scalar> choose_lengths(const Problem& problem, Scalar mu) {
    const StepLengths<Scalar> lengths = barrier_.safe_lengths(direction_, mu);
    if (lengths.primal == lengths.dual || problem.stiffness() == 0) return lengths;
    Vec& Mdx = Mx_;
    problem.multiply_M(step_.dy, Mdx);
    const Scalar common = lengths.shorter();
    const Scalar after =
        equations_.relative_to_forces((1 - lengths.dual) * force_ - (lengths.primal - lengths.dual) * Mdx);
    return after > std::max(3 * primal_error_, (1 - common / 2) * error_)
               ? StepLengths<Scalar>{common, common}
               : lengths;
  }

  void move(const Problem& problem, StepLengths<Scalar> lengths) {
    point_.x += lengths.primal * step_.dy.head(problem.variables());
    point_.lambda += lengths.dual * step_.dlambda;
    barrier_.move(direction_, lengths);
    gather_multipliers(problem);
    run_.gap = relative_gap();
  }

  /// Whether the data have drowned in the rounding of the point, or the gap has nothing left to lose.
  bool out_of_range(const Problem& problem) const {
    const Scalar largest = Scalar(1e4) / epsilon<Scalar>;
    return max_norm(point_.x) > largest * problem.length ||
           max_norm(point_.lambda) > largest * problem.force ||
           (barrier_.size() > 0 && run_.gap < epsilon<Scalar> * epsilon<Scalar>);
  }

  Barrier barrier_;
  std::vector<typename Barrier::Side> sides_;
  Equations<Scalar> equations_;
  Candidate<Scalar> point_;
  Step step_, trial_step_;
  Direction direction_, trial_;
  typename Barrier::Products products_;
  Vec y_, Mx_, force_, weights_, target_, equality_pull_, sigma_, delta_, violations_, tolerances_;
  Scalar primal_error_ = 0, error_ = 0;  // The first is that of the rows and the gap, the second of all.
  typename Regularisation<Scalar>::Remainder left_;
  Run run_;
};

}  // namespace splitvi::detail::affine

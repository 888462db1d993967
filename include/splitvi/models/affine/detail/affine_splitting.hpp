#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/accuracy/convergence_rate.hpp"
#include "splitvi/models/affine/detail/active_set.hpp"
#include "splitvi/models/affine/detail/certifier.hpp"
#include "splitvi/models/affine/detail/row_splitting.hpp"
#include "splitvi/models/affine/detail/schedule.hpp"
#include "splitvi/models/affine/input.hpp"
#include "splitvi/models/affine/result.hpp"
#include "splitvi/solvers/detail/barrier/barrier_method.hpp"

namespace splitvi::detail::affine {

/// The policy that `Madm` runs. Its own steps are those of `RowSplitting`. The barrier's penalties leave
/// MADM's allowance, so its steps are taken on a side point, as are those on the active rows. All share one
/// system.
template <Real S, LinearSolver<S> Linear>
class AffineSplitting {
 public:
  using Scalar = S;
  using Vec = Vector<Scalar>;

  static constexpr double default_tolerance = std::is_same_v<Scalar, float> ? 1e-4 : 1e-6;

  AffineSplitting(ScaledProblem<Scalar>&& problem, const Settings& settings)
      : settings_(settings), splitting_(settings.shared_penalty) {
    load(std::move(problem));
    start_cold();
  }

  /// The current point in the user's units.
  Vec x() const { return problem_.user_x(shown_.x); }
  Vec lambda() const { return problem_.user_lambda(shown_.lambda); }

  /// The rule that suits the linear solver's costs.
  WindowedPenalty rule() const {
    return splitting_.penalties().rule(system_.factor_work() / iteration_work());
  }

  /// `start_cold` or `start_at` must follow this, `set_q` and `set_bounds`.
  void load(ScaledProblem<Scalar>&& problem) {
    problem_ = std::move(problem);
    system_.load(problem_.M, problem_.Mt, problem_.C, problem_.Ct, problem_.symmetric);
    splitting_.resize(problem_, system_);
    barrier_.resize(problem_);
    active_set_.resize(problem_);
    certifier_.resize(problem_);
    equations_.resize(problem_);
    rate_.resize(problem_.variables());
    shown_ = kept_ = earlier_ = problem_.origin();
    ray_.resize(problem_.variables());
    hidden_q_.resize(problem_.variables());
    seeks_feasible_point_ = false;
  }

  void set_q(const Vec& q) {
    end_search();
    problem_.set_q(q);
  }

  void set_bounds(const Vec& l, const Vec& u) { problem_.set_bounds(l, u); }

  void start_cold() {
    end_search();
    shown_.x.setZero();
    shown_.lambda.setZero();
    start(false);
  }

  void start_at(const Vec& x, const Vec& lambda) {
    end_search();
    shown_ = problem_.from_user(x, lambda);
    start(true);
  }

  Index blocks() const { return splitting_.penalties().blocks(); }
  void solve_x() { splitting_.solve_x(problem_, system_); }
  void solve_y() { splitting_.solve_y(problem_); }
  void update_multipliers(Scalar gamma) { splitting_.update_multipliers(gamma); }
  void save_state(Vec& state) const { splitting_.save_state(state); }
  void load_state(const Vec& state) { splitting_.load_state(problem_, state); }

  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(PenaltyControl<Scalar, Rule>& control) {
    return splitting_.adapt_penalties(problem_, control);
  }

  /// Spends the iteration on the next job, unless that is a step of the splitting.
  bool polish() {
    run_.job = next_job();
    run_.check.reset();
    switch (*run_.job) {
      case Job::splitting:
        if (!std::exchange(run_.splitting_started, true)) start_splitting();
        return false;
      case Job::barrier:
        barrier_.step(problem_, system_);
        ++counts_.barrier_steps;
        break;
      case Job::active_set:
        active_set_.step(problem_, system_);
        ++counts_.polishing_steps;
        break;
      case Job::sharpening:
        --run_.sharpenings;
        take_verdict(certifier_.sharpen(problem_, system_));
    }
    return true;
  }

  bool starts_afresh() const { return splitting_.steps() == 0; }

  void begin(const Goal& /*goal*/) {
    counts_ = {.earlier_factorizations = system_.factorizations()};
    keep();
  }

  /// A point is judged once, so that a solve that is cut short goes on as if it had not been.
  Check check(const Goal& goal, bool last) {
    if (!run_.check) run_.check = judge(goal);
    Check check = *run_.check;
    if (last && !check.measured && !seeks_feasible_point_) {
      check = equations_.measure(problem_, shown_).check();
    }
    if (last && !check.error_estimate && run_.job) check.error_estimate = infinity<double>;
    check.verdict = run_.verdict;
    return check;
  }

  void keep() { kept_ = shown_; }

  splitvi::affine::Result<Scalar> result(const Summary& summary) const {
    const bool unbounded = summary.status == Status::unbounded;
    // The feasible point that goes with a ray is not the one with the least residual.
    const Candidate<Scalar>& point = unbounded && problem_.symmetric ? shown_ : kept_;
    splitvi::affine::Result<Scalar> result{summary, problem_.user_x(point.x),
                                           problem_.user_lambda(point.lambda)};
    if (&point != &kept_) {
      const Check check = equations_.measure(problem_, point).check();
      result.residual = check.residual;
      result.relative_residual = check.relative_residual;
      result.error_estimate = infinity<double>;
    }
    if (unbounded || summary.status == Status::infeasible) add_certificate(result);
    result.polishing_steps = counts_.polishing_steps;
    result.barrier_steps = counts_.barrier_steps;
    result.factorizations = system_.factorizations() - counts_.earlier_factorizations;
    result.analyses = system_.analyses();
    result.linear_solver = system_.method();
    return result;
  }

 private:
  using Method = splitvi::affine::Method;

  /// What a new start forgets.
  struct Run {
    std::optional<Job> job{};      ///< The latest, or none before the first.
    std::optional<Check> check{};  ///< Of its point.
    std::optional<Check> held{};   ///< Of the leading point, while polishing tries to do better.
    std::optional<Status> verdict{};
    bool warm = false, splitting_started = false, polishes = false, was_feasible = false;
    Job polished_job = Job::splitting;
    int sharpenings = 0;
    Index idle_checks = 0;
    double polished_merit = infinity<double>, best_merit = infinity<double>;
  };

  struct Counts {
    Index polishing_steps = 0, barrier_steps = 0, earlier_factorizations = 0;
  };

  static constexpr Check unmeasured{.measured = false};
  /// The steps that polishing may plan: on a guess from a converged method, and on one that may be far off.
  static constexpr int short_polish = 2, long_polish = 10;
  /// The barrier's guess of the active rows is usually right once its error is within this factor of the
  /// tolerance.
  static constexpr double polishing_range = 30;
  /// After polishing has failed, the barrier's error must fall by this factor before the next try. It must
  /// also be this far below the tolerance to end a solve unpolished.
  static constexpr double barrier_margin = 1000;
  static constexpr int sharpenings_in_a_row = 2;
  /// A measurement costs about half an iteration of the splitting.
  static constexpr Index measuring_interval = 5;

  double iteration_work() const { return system_.solve_work() + 2 * problem_.product_work(); }
  bool may_polish() const { return settings_.polish && !system_.iterative(); }

  /// A barrier that gives up with no feasible point in sight runs once more with elastic rows.
  Job next_job() {
    if (run_.job) schedule_.spend(*run_.job, system_.take_work() + 2 * problem_.product_work());
    if (run_.sharpenings > 0) return Job::sharpening;
    if (run_.polishes) return Job::active_set;
    if (barrier_.gave_up() && !barrier_.elastic() && !run_.was_feasible) barrier_.reset_elastic();
    return schedule_.lead(barrier_.gave_up());
  }

  void add_certificate(splitvi::affine::Result<Scalar>& result) const {
    result.certificate = problem_.map.contradiction();
    if (result.certificate.size() == 0)
      result.certificate = problem_.user_lambda(certifier_.certificate().mu());
    if (result.status == Status::unbounded) {
      result.ray = problem_.user_x(ray_);
      if (problem_.symmetric) result.certificate.setZero();
    }
    const Scalar size = std::max(max_norm(result.certificate), max_norm(result.ray));
    for (Vec* vector : {&result.certificate, &result.ray})
      *vector *= std::ldexp(Scalar(1), -std::ilogb(size));
  }

  void start(bool warm) {
    problem_.clean(shown_, shown_);
    kept_ = earlier_ = shown_;
    run_ = {.warm = warm};
    if (problem_.map.contradiction().size() > 0) run_.verdict = Status::infeasible;
    barrier_.reset();
    rate_.reset();
    system_.take_work();

    const bool needs_splitting =
        settings_.method == Method::automatic && (settings_.shared_penalty || system_.iterative());
    schedule_ = Schedule(needs_splitting ? Method::splitting : settings_.method, system_.factor_work(),
                         iteration_work(), warm, may_polish());
  }

  /// From the best point if the barrier has led so far, and otherwise from the start. A search for a feasible
  /// point must not start far along the ray.
  void start_splitting() {
    if (barrier_.steps() > 0) earlier_ = kept_;
    if (seeks_feasible_point_) earlier_ = problem_.origin();
    splitting_.start(problem_, earlier_);
  }

  Check judge(const Goal& goal) {
    if (!run_.job) return judge_start();
    Check check = unmeasured;
    if (run_.job == Job::splitting) check = judge_splitting(goal);
    if (run_.job == Job::barrier) check = judge_barrier(goal);
    if (run_.job == Job::active_set) check = judge_active_set(goal);
    if (check.measured) watch_for_stall(goal, check);
    return check;
  }

  /// With no step there is no estimate of the error, so only a start that is exact counts as a solution.
  Check judge_start() {
    Check check = equations_.measure(problem_, shown_).check();
    if (check.relative_residual > rounding_noise<Scalar> || run_.verdict)
      check.error_estimate = infinity<double>;
    if (run_.verdict) check.relative_residual = std::max(check.relative_residual, 1.0);
    if ((run_.warm || !problem_.has_inequalities()) && may_polish()) {
      active_set_.sides() = shown_.lambda;
      active_set_.start(shown_, long_polish, run_.warm);
      run_.polishes = true;
    }
    return check;
  }

  Check judge_splitting(const Goal& goal) {
    const Candidate<Scalar>& point = splitting_.point();
    if (splitting_.broken()) run_.verdict = Status::stalled;
    problem_.clean(point, shown_);
    if (splitting_.steps() % measuring_interval != 0) return unmeasured;
    if (splitting_.steps() % (5 * measuring_interval) == 0) {
      look_for_certificate(point, point.x - earlier_.x, point.lambda - earlier_.lambda);
      earlier_ = point;
    }
    Check check = measure_lead();
    if (!check.measured) return check;
    rate_.record(splitting_.steps(), point.x, check.relative_residual);
    check.error_estimate = infinity<double>;
    if (rate_.known()) {
      check.error_estimate = rate_.remaining(check.relative_residual) *
                             relative_step(problem_, point.x, point.x - rate_.earlier());
    }
    if (!may_polish()) return check;
    const bool due = schedule_.polish_is_due();
    if (!due && !(goal.residuals_met_by(check) && goal.merit(check) < run_.polished_merit / 10)) {
      // Only a Newton step shows what the slow directions hide.
      check.error_estimate = infinity<double>;
      return check;
    }
    active_set_.sides() = shown_.lambda;
    return hold_for_polishing(goal, check, point, due ? long_polish : short_polish + 1);
  }

  Check judge_barrier(const Goal& goal) {
    const Candidate<Scalar>& point = barrier_.point();
    if (!all_finite(point.x) || !all_finite(point.lambda)) return unmeasured;
    problem_.clean(point, shown_);
    // A problem with no solution blocks the steps, and sends the point or its direction off along a
    // certificate.
    const bool troubled = barrier_.progress().blocked() || barrier_.elastic() || barrier_.gave_up();
    if (barrier_.steps() > 3 && (troubled || barrier_.steps() % 4 == 0)) {
      const auto& [dy, dlambda] = barrier_.direction();
      look_for_certificate(point, dy.head(problem_.variables()), dlambda);
      if (!run_.verdict && run_.job == Job::barrier && !certifier_.suspects())
        look_for_certificate(point, point.x, point.lambda);
    }
    const bool far_off = barrier_.gap() > 3 * polishing_range * goal.options().relative_tolerance.value_or(1);
    const bool due =
        barrier_.steps() % measuring_interval == 0 || barrier_.gave_up() || seeks_feasible_point_;
    if (far_off && !due) return unmeasured;
    Check check = measure_lead();
    if (!check.measured) return check;
    check.error_estimate = barrier_.error_estimate();
    const bool exact = check.relative_residual <= rounding_level<Scalar> && goal.met_by(check);
    if (!may_polish() || exact || run_.verdict) return check;
    if (!barrier_.gave_up()) {
      const double tolerance = goal.options().relative_tolerance.value_or(1);
      if (barrier_margin * check.relative_residual > tolerance) check.error_estimate = infinity<double>;
      if (!barrier_is_ripe(goal, check)) return check;
    }
    barrier_.guess_active(active_set_.sides());
    return hold_for_polishing(goal, check, point, short_polish);
  }

  /// Whether to polish. It would gain nothing if the barrier's own next step is likely to be exact.
  bool barrier_is_ripe(const Goal& goal, const Check& check) const {
    const double error = check.relative_residual, fall = static_cast<double>(barrier_.progress().fall());
    const bool next_is_exact =
        barrier_margin * fall < 1 && error > rounding_level<Scalar> && error * fall < rounding_level<Scalar>;
    const bool close = goal.residuals_met_by(check) ||
                       error <= polishing_range * goal.options().relative_tolerance.value_or(0);
    return close && !next_is_exact && goal.merit(check) < run_.polished_merit / barrier_margin;
  }

  /// Ends the search for a feasible point once it has one.
  Check measure_lead() {
    const BackwardError error = equations_.measure(problem_, shown_);

    run_.was_feasible |= error.primal <= rounding_level<Scalar> && error.dual <= default_tolerance;
    if (!seeks_feasible_point_) return error.check();
    // In the iteration that found the ray, the point is still one from far along it.
    if (run_.job != Job::sharpening && error.primal <= default_tolerance / 1000 + rounding_level<Scalar> &&
        !run_.verdict) {
      end_search();
      run_.verdict = Status::unbounded;
    }
    return unmeasured;
  }

  /// Withholds a check that might end the solve until polishing has had its try.
  Check hold_for_polishing(const Goal& goal, const Check& check, const Candidate<Scalar>& point,
                           int most_steps) {
    active_set_.start(point, most_steps);
    run_.polishes = true;
    run_.polished_job = *run_.job;
    run_.polished_merit = std::min(run_.polished_merit, goal.merit(check));
    run_.held = check;
    Check withheld = check;
    withheld.error_estimate = infinity<double>;
    return withheld;
  }

  /// If polishing fails, the point that it started from has its turn.
  Check judge_active_set(const Goal& goal) {
    run_.polishes = !active_set_.ended();
    Check check = unmeasured;
    if ((active_set_.consistent() || !run_.polishes) && all_finite(active_set_.point().x) &&
        all_finite(active_set_.point().lambda)) {
      problem_.clean(active_set_.point(), shown_);
      check = equations_.measure(problem_, shown_).check();
      check.error_estimate = active_set_.error_estimate(check.relative_residual);
    }
    if (run_.polishes || !run_.held) return check;
    Check held = *std::exchange(run_.held, std::nullopt);
    if (run_.polished_job == Job::splitting)
      held.error_estimate = std::max(*held.error_estimate, active_set_.first_step());
    if (goal.met_by(check) || !goal.met_by(held)) return check;
    problem_.clean(run_.polished_job == Job::splitting ? splitting_.point() : barrier_.point(), shown_);
    return held;
  }

  template <Dense D, Dense Mu>
  void look_for_certificate(const Candidate<Scalar>& point, const D& d, const Mu& mu) {
    const std::optional<Status> verdict = certifier_.examine(problem_, point, d, mu);
    const bool last_chance = run_.job == Job::barrier && barrier_.gave_up();
    if (!verdict && certifier_.suspects() && (schedule_.may_sharpen() || last_chance))
      run_.sharpenings = sharpenings_in_a_row;
    take_verdict(verdict);
  }

  /// With a symmetric M, a ray leaves open whether any point is feasible. The problem without q has a
  /// solution exactly if one is.
  void take_verdict(std::optional<Status> verdict) {
    if (verdict == Status::unbounded) ray_ = certifier_.certificate().ray();
    if (verdict != Status::unbounded || !problem_.symmetric) {
      if (verdict) run_.verdict = verdict;
      return;
    }
    hidden_q_.setZero();
    problem_.q.swap(hidden_q_);
    seeks_feasible_point_ = true;
    run_ = {.job = Job::sharpening};
    barrier_.reset();
  }

  void end_search() {
    if (std::exchange(seeks_feasible_point_, false)) problem_.q.swap(hidden_q_);
  }

  /// A residual that rests at the level of rounding will not meet a tighter tolerance.
  void watch_for_stall(const Goal& goal, const Check& check) {
    if (goal.merit(check) < run_.best_merit / 2) {
      run_.best_merit = goal.merit(check);
      run_.idle_checks = 0;
    }
    const bool at_rounding = check.relative_residual < rounding_level<Scalar>;
    if (at_rounding && ++run_.idle_checks > 100 && !run_.verdict) run_.verdict = Status::stalled;
  }

  Settings settings_;
  ScaledProblem<Scalar> problem_;
  PenalisedSystem<Scalar, Linear> system_;
  RowSplitting<Scalar, Linear> splitting_;
  BarrierMethod<Scalar, Linear> barrier_;
  ActiveSetMethod<Scalar, Linear> active_set_;
  Certifier<Scalar, Linear> certifier_;
  ConvergenceRate<Scalar> rate_;
  mutable Equations<Scalar> equations_;
  Schedule schedule_;
  Run run_;
  Counts counts_;
  Candidate<Scalar> shown_, kept_, earlier_;
  Vec ray_, hidden_q_;
  bool seeks_feasible_point_ = false;
};

}  // namespace splitvi::detail::affine

#pragma once

#include "splitvi/models/affine/agenda.hpp"
#include "splitvi/models/affine/certifier.hpp"
#include "splitvi/models/affine/polisher.hpp"
#include "splitvi/models/affine/result.hpp"
#include "splitvi/models/affine/row_penalties.hpp"

namespace splitvi::detail::affine {

/// The splitting Ax − y = 0 with y in [l, u], where each row is a block:
///
///     (M + σI + AᵀHA)(x⁺ − x) = Aᵀ[λ − H(Ax − y)] − Mx − q
///     y⁺ = P[Ax⁺ − H⁻¹λ]
///
/// σ is a small proximal term. Solving for the change of x lets each iteration correct the errors of the
/// last.
template <Real S, LinearSolver<S> Linear>
class RowSplitting {
 public:
  using Scalar = S;
  using Vec = Vector<Scalar>;

  static constexpr double default_tolerance = std::is_same_v<Scalar, float> ? 1e-4 : 1e-6;

  RowSplitting(ScaledProblem<Scalar> problem, const Settings& settings)
      : may_polish_(settings.polish), penalties_(settings.shared_penalty) {
    load(std::move(problem));
    if (system_.iterative()) penalties_.narrow();
    start_cold();
  }

  /// The current point in the user's units.
  Vec x() const { return problem_.user_x(shown().x); }
  Vec lambda() const { return problem_.user_lambda(shown().lambda); }

  /// The rule that suits the linear solver's costs.
  WindowedPenalty rule() const { return penalties_.rule(system_.factor_work() / iteration_work()); }

  /// `start_cold` or `start_at` must follow this and `set_vectors`.
  void load(ScaledProblem<Scalar> problem) {
    problem_ = std::move(problem);
    system_.load(problem_);
    polisher_.resize(problem_);
    certifier_.resize(problem_);
    for (Vec* vector : {&force_, &dx_}) vector->setZero(problem_.variables());
    for (Vec* vector : {&dy_, &rows_}) vector->setZero(problem_.rows());
  }

  void set_vectors(const Vec& q, const Vec& l, const Vec& u) { problem_.set_vectors(q, l, u); }

  void start_cold() {
    point_.set_zero(problem_);
    start();
  }

  void start_at(const Vec& x, const Vec& lambda) {
    point_.x = x.cwiseQuotient(problem_.D);
    point_.lambda = problem_.c * lambda.cwiseQuotient(problem_.E);
    problem_.clean_multipliers(point_.lambda, 0, point_.lambda);
    start();
  }

  Index blocks() const { return penalties_.blocks(); }

  /// If rounding breaks the factorisation, x stays, and the next iteration tries a larger σ.
  void solve_x() {
    ++run_.steps;
    if (!std::exchange(multiplied_, false)) {
      problem_.multiply_M(point_.x, point_.Mx);
      problem_.multiply_A(point_.x, point_.Ax);
    }
    if (!system_.prepare(problem_, run_.damping * least_sigma(), beta())) {
      run_.damping *= 100;
      if (run_.damping > 1 / epsilon<Scalar>) run_.verdict = Status::stalled;
      return;
    }
    rows_ = point_.lambda - beta().cwiseProduct(point_.Ax - y_);
    problem_.multiply_At(rows_, force_);
    force_ -= point_.Mx + problem_.q;
    system_.solve(problem_, force_, dx_, rows_, Scalar(0.1));
    point_.x += dx_;
    point_.Ax += rows_;
  }

  void solve_y() {
    rows_ = point_.Ax - point_.lambda.cwiseQuotient(beta());
    dy_ = y_;
    y_ = rows_.cwiseMax(problem_.l).cwiseMin(problem_.u);
    dy_ -= y_;
  }

  /// λ − γHc, written so that γ = 1 gives exactly 0 on a row that was not clamped.
  void update_multipliers(Scalar gamma) {
    point_.lambda = (1 - gamma) * point_.lambda + gamma * beta().cwiseProduct(y_ - rows_);
  }

  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(PenaltyControl<Scalar, Rule>& control) {
    return penalties_.adapt(control, problem_, point_, y_, dy_);
  }

  /// (σ^½ x, H^½ y − H^-½ λ). Clamping the second part gives back both y and λ.
  void save_state(Vec& state) const {
    state.resize(problem_.variables() + problem_.rows());
    state.head(problem_.variables()) = std::sqrt(least_sigma()) * point_.x;
    state.tail(problem_.rows()) = (beta().cwiseProduct(y_) - point_.lambda).cwiseQuotient(penalties_.root());
  }

  void load_state(const Vec& state) {
    point_.x = state.head(problem_.variables()) * (1 / std::sqrt(least_sigma()));
    rows_ = state.tail(problem_.rows()).cwiseQuotient(penalties_.root());
    y_ = rows_.cwiseMax(problem_.l).cwiseMin(problem_.u);
    point_.lambda = beta().cwiseProduct(y_ - rows_);
    multiplied_ = false;
  }

  /// Spends the iteration on a side job, if one is due.
  bool polish() {
    const Job before = agenda_.job();
    agenda_.spend(system_.take_work() + 2 * problem_.product_work());
    agenda_.advance(polisher_.gave_up());
    if (agenda_.job() == Job::sharpen) run_.verdict = certifier_.sharpen(problem_, system_);
    if (agenda_.job() == Job::polish) {
      if (before != Job::polish) choose_start_of_polishing();
      polisher_.step(problem_, system_);
      ++polishing_steps_;
    }
    return agenda_.job() != Job::iterate;
  }

  void begin(const Goal& /*goal*/) {
    polishing_steps_ = 0;
    earlier_factorizations_ = system_.factorizations();
    keep();
  }

  Check check(const Goal& goal, bool last) {
    Check check = agenda_.job() == Job::polish ? check_side_point() : check_iterate(last);
    if (check.measured) watch_for_stall(goal, check);
    check.verdict = run_.verdict;
    return check;
  }

  void keep() {
    kept_x_ = shown().x;
    kept_lambda_ = shown().lambda;
  }

  splitvi::affine::Result<Scalar> result(const Summary& summary) const {
    splitvi::affine::Result<Scalar> result{summary, problem_.user_x(kept_x_),
                                           problem_.user_lambda(kept_lambda_)};
    if (summary.status == Status::infeasible || summary.status == Status::unbounded) {
      result.certificate = problem_.user_lambda(certifier_.certificate().mu());
      if (summary.status == Status::unbounded) result.ray = problem_.user_x(certifier_.certificate().ray());
      const Scalar size = std::max(max_norm(result.certificate), max_norm(result.ray));
      for (Vec* vector : {&result.certificate, &result.ray})
        *vector *= std::ldexp(Scalar(1), -std::ilogb(size));
    }
    result.polishing_steps = polishing_steps_;
    result.factorizations = system_.factorizations() - earlier_factorizations_;
    result.analyses = system_.analyses();
    result.linear_solver = system_.method();
    return result;
  }

 private:
  /// What a new start forgets.
  struct Run {
    Index steps = 0, examined_step = 0, idle_checks = 0;
    Scalar damping = 1;
    double polished_merit = infinity<double>, best_merit = infinity<double>;
    std::optional<Status> verdict{};
  };

  const Vec& beta() const { return penalties_.beta(); }
  /// The ratio of the largest β to σ must stay well below 1/ε, or rounding spoils the factor.
  Scalar least_sigma() const {
    return penalties_.unit() * Scalar(std::is_same_v<Scalar, float> ? 1e-2 : 1e-6);
  }
  const Candidate<Scalar>& shown() const { return agenda_.job() == Job::polish ? polisher_.point() : point_; }
  double iteration_work() const { return system_.solve_work() + 2 * problem_.product_work(); }

  void start() {
    multiplied_ = false;
    multiply();
    y_ = point_.Ax.cwiseMax(problem_.l).cwiseMin(problem_.u);
    earlier_x_ = point_.x;
    earlier_lambda_ = point_.lambda;
    penalties_.start(problem_, point_);
    run_ = {};
    system_.take_work();
    agenda_ = Agenda(may_polish_ ? 150 * iteration_work() + 25 * system_.factor_work() : infinity<double>);
  }

  void multiply() {
    if (!std::exchange(multiplied_, true)) point_.multiply(problem_);
  }

  /// The polisher goes on from where it paused, unless the iterate has left it far behind.
  void choose_start_of_polishing() {
    multiply();
    const double merit = point_.measure(problem_).relative_residual;
    if (!polisher_.gave_up() && merit > run_.polished_merit / 100) return;
    polisher_.start(problem_, point_);
    run_.polished_merit = merit;
  }

  /// A measurement costs about half an iteration, so only every fifth is measured.
  Check check_iterate(bool last) {
    if (!last && !run_.verdict && run_.steps % 5 != 0) return {.measured = false};
    multiply();
    if (run_.steps >= run_.examined_step + 25) {
      run_.examined_step = run_.steps;
      look_for_certificate(point_, earlier_x_, earlier_lambda_);
      earlier_x_ = point_.x;
      earlier_lambda_ = point_.lambda;
    }
    return point_.measure(problem_);
  }

  Check check_side_point() {
    const Check check = polisher_.point().measure(problem_);
    if (!std::isfinite(check.relative_residual) || !std::isfinite(check.residual)) return {.measured = false};
    run_.polished_merit = std::min(run_.polished_merit, check.relative_residual);
    if (polisher_.round_ended()) {
      look_for_certificate(polisher_.point(), polisher_.centre_x(), polisher_.centre_lambda());
    }
    return check;
  }

  void look_for_certificate(const Candidate<Scalar>& now, const Vec& earlier_x, const Vec& earlier_lambda) {
    run_.verdict = certifier_.examine(problem_, now, earlier_x, earlier_lambda);
    if (certifier_.suspects()) agenda_.suspect();
  }

  /// A residual that rests at the level of rounding will not meet a tighter tolerance.
  void watch_for_stall(const Goal& goal, const Check& check) {
    if (goal.merit(check) < run_.best_merit / 2) {
      run_.best_merit = goal.merit(check);
      run_.idle_checks = 0;
    }
    const bool at_rounding = check.relative_residual < static_cast<double>(100 * epsilon<Scalar>);
    if (at_rounding && ++run_.idle_checks > 100 && !run_.verdict) run_.verdict = Status::stalled;
  }

  bool may_polish_;
  ScaledProblem<Scalar> problem_;
  RowPenalties<Scalar> penalties_;
  PenalisedSystem<Scalar, Linear> system_;
  Polisher<Scalar> polisher_;
  Certifier<Scalar> certifier_;
  Agenda agenda_;
  Run run_;
  Candidate<Scalar> point_;
  bool multiplied_ = false;  // Whether the products in `point_` are exact.
  Vec y_, dy_, dx_, force_, rows_, earlier_x_, earlier_lambda_, kept_x_, kept_lambda_;
  Index polishing_steps_ = 0, earlier_factorizations_ = 0;
};

}  // namespace splitvi::detail::affine

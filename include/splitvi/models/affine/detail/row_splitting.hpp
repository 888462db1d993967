#pragma once

#include "splitvi/linear/detail/penalised_system.hpp"
#include "splitvi/models/affine/detail/row_penalties.hpp"
#include "splitvi/solvers/detail/barrier/equations.hpp"

namespace splitvi::detail::affine {

/// The steps of alternating directions on Ax − y = 0 with y in [l, u], where each row is a block:
///
///     (M + σI + AᵀHA)(x⁺ − x) = Aᵀ[λ − H(Ax − y)] − Mx − q
///     y⁺ = P[Ax⁺ − H⁻¹λ]
///
/// σ is a small proximal term. Solving for the change of x lets each iteration correct the errors of the
/// last.
template <Real Scalar, LinearSolver<Scalar> Linear>
class RowSplitting {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;
  using System = PenalisedSystem<Scalar, Linear>;

  explicit RowSplitting(bool shared_penalty) : penalties_(shared_penalty) {}

  void resize(const Problem& problem, const System& system) {
    point_ = problem.origin();
    for (Vec* vector : {&force_, &Mx_}) vector->setZero(problem.variables());
    for (Vec* vector : {&Ax_, &y_, &dy_, &rows_, &step_.dy, &step_.dlambda}) vector->setZero(problem.rows());
    penalties_.resize(problem, system.iterative());
  }

  const Candidate<Scalar>& point() const { return point_; }
  const RowPenalties<Scalar>& penalties() const { return penalties_; }
  Index steps() const { return steps_; }
  bool broken() const { return damping_ > 1 / epsilon<Scalar>; }

  void start(const Problem& problem, const Candidate<Scalar>& from) {
    point_ = from;
    problem.multiply_A(point_.x, Ax_);
    problem.multiply_M(point_.x, Mx_);
    y_ = Ax_.cwiseMax(problem.l).cwiseMin(problem.u);
    penalties_.start(problem, point_.lambda,
                     stiffness(problem, problem.force / problem.length + problem.stiffness() / 4));
    steps_ = 0;
    damping_ = 1;
  }

  /// If rounding breaks the factorisation, x stays, and the next iteration tries a larger σ.
  void solve_x(const Problem& problem, System& system) {
    ++steps_;
    problem.multiply_M(point_.x, Mx_);
    problem.multiply_A(point_.x, Ax_);
    if (!system.prepare(damping_ * least_sigma(), beta())) {
      damping_ *= 100;
      return;
    }
    problem.multiply_At(point_.lambda, force_);
    force_ -= Mx_ + problem.q;
    rows_ = y_ - Ax_;
    system.solve(force_, rows_, step_, Scalar(0.1));
    point_.x += step_.dy.head(problem.variables());
    Ax_ += step_.dy;
  }

  void solve_y(const Problem& problem) {
    rows_ = Ax_ - point_.lambda.cwiseQuotient(beta());
    dy_ = y_;
    y_ = rows_.cwiseMax(problem.l).cwiseMin(problem.u);
    dy_ -= y_;
  }

  /// λ − γHc, written so that γ = 1 gives exactly 0 on a row that was not clamped.
  void update_multipliers(Scalar gamma) {
    point_.lambda = (1 - gamma) * point_.lambda + gamma * beta().cwiseProduct(y_ - rows_);
  }

  template <PenaltyRule<Scalar> Rule>
  bool adapt_penalties(const Problem& problem, PenaltyControl<Scalar, Rule>& control) {
    // Only the finitely many windows with a full allowance may move the unit.
    const bool moved = control.allowance() >= 1 && penalties_.follow(stiffness(problem, penalties_.unit()));
    return penalties_.adapt(control, problem, Ax_, y_, dy_, moved);
  }

  /// (σ^½ x, H^½ y − H^-½ λ). Clamping the second part gives back both y and λ.
  void save_state(Vec& state) const {
    state.resize(point_.x.size() + y_.size());
    state.head(point_.x.size()) = std::sqrt(least_sigma()) * point_.x;
    state.tail(y_.size()) = (beta().cwiseProduct(y_) - point_.lambda).cwiseQuotient(penalties_.root());
  }

  void load_state(const Problem& problem, const Vec& state) {
    point_.x = state.head(point_.x.size()) * (1 / std::sqrt(least_sigma()));
    rows_ = state.tail(y_.size()).cwiseQuotient(penalties_.root());
    y_ = rows_.cwiseMax(problem.l).cwiseMin(problem.u);
    point_.lambda = beta().cwiseProduct(y_ - rows_);
  }

 private:
  const Vec& beta() const { return penalties_.beta(); }

  /// The ratio of the largest β to σ must stay well below 1/ε, or rounding spoils the factor.
  Scalar least_sigma() const {
    return penalties_.unit() * Scalar(std::is_same_v<Scalar, float> ? 1e-2 : 1e-6);
  }

  /// The ratio of forces to lengths at the point, or `otherwise` if either is zero.
  Scalar stiffness(const Problem& problem, Scalar otherwise) {
    problem.multiply_At(point_.lambda, force_);
    const Scalar force = std::max({Mx_.norm(), problem.q.norm(), force_.norm()}), length = point_.x.norm();
    return force > 0 && length > 0 && is_finite(force / length) ? force / length : otherwise;
  }

  RowPenalties<Scalar> penalties_;
  Candidate<Scalar> point_;
  typename System::Step step_;
  Vec Mx_, Ax_, y_, dy_, force_, rows_;
  Index steps_ = 0;
  Scalar damping_ = 1;
};

}  // namespace splitvi::detail::affine

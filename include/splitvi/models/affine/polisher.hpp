#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "splitvi/models/affine/candidate.hpp"
#include "splitvi/models/affine/penalised_system.hpp"

namespace splitvi::detail::affine {

/// Solves on the active rows, and corrects the guess of those rows as it goes. Around a centre (x̄, λ̄), with
/// stiff penalties W and a small ρ, it takes Newton steps on the piecewise linear equation
///
///     Aᵀλ(x) − Mx − q − ρ(x − x̄) = 0,   λ(x) = max(0, λ̄ + W(l − Ax)) + min(0, λ̄ + W(u − Ax))
///
/// A round ends near the root. That becomes the next centre, and W and 1/ρ grow. With the right rows, one
/// step is the classical polishing solve. Its point is a side point, so nothing rests on its convergence.
template <Real Scalar>
class Polisher {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;

  void resize(const Problem& problem) {
    point_.set_zero(problem);
    for (Vec* vector : {&centre_x_, &force_, &d_, &Md_}) vector->setZero(problem.variables());
    for (Vec* vector : {&centre_lambda_, &penalty_, &weights_, &lower_, &upper_, &Ad_, &violation_}) {
      vector->setZero(problem.rows());
    }
    kinks_.reserve(static_cast<std::size_t>(2 * problem.rows()));
  }

  const Candidate<Scalar>& point() const { return point_; }
  const Vec& centre_x() const { return centre_x_; }
  const Vec& centre_lambda() const { return centre_lambda_; }
  bool round_ended() const { return round_ended_; }
  bool gave_up() const { return breakdowns_ > 6 || rounds_ > 60; }

  /// The products of `from` must be up to date.
  void start(const Problem& problem, const Candidate<Scalar>& from) {
    point_ = from;
    stiffness_ = from.stiffness(problem, 1);
    if (const Scalar ratio = from.lambda.norm() / from.x.norm(); std::isfinite(ratio)) {
      stiffness_ = std::max(stiffness_, ratio);
    }
    penalty_.setConstant(100 * stiffness_);
    highest_ = stiffness_ * std::pow(epsilon<Scalar>, Scalar(-0.75));
    rho_ = stiffness_ * std::pow(epsilon<Scalar>, Scalar(0.4));
    least_rho_ = stiffness_ * std::pow(epsilon<Scalar>, Scalar(0.65));
    violation_.setZero();
    breakdowns_ = rounds_ = 0;
    recentre(problem);
  }

  /// One Newton step, with at most one factorisation.
  template <LinearSolver<Scalar> Linear>
  void step(const Problem& problem, PenalisedSystem<Scalar, Linear>& system) {
    if (round_ended_) {
      tighten();
      recentre(problem);
    }
    if (!find_direction(problem, system)) {
      loosen();
      recentre(problem);
      return;
    }
    const auto [t, crossed] = search_line();
    point_.x += t * d_;
    lower_ -= t * penalty_.cwiseProduct(Ad_);
    upper_ -= t * penalty_.cwiseProduct(Ad_);
    problem.multiply_M(point_.x, point_.Mx);
    problem.multiply_A(point_.x, point_.Ax);
    update_force(problem);
    const Scalar moved = stiffness_ * (point_.lambda - centre_lambda_).cwiseQuotient(penalty_).norm();
    round_ended_ = ++steps_ >= 100 || !crossed || force_.norm() <= std::max(moved / 10, first_force_ / 1000);
  }

 private:
  /// Where a row becomes active or inactive along the line.
  struct Kink {
    Scalar t, slope_change;
    bool operator>(const Kink& other) const { return t > other.t; }
  };

  struct Step {
    Scalar t = 0;
    bool crossed = false;
  };

  static constexpr Scalar longest_step = 10;

  bool active(Index i) const { return lower_(i) >= 0 || upper_(i) <= 0; }

  /// Every penalty grows: faster after an easy round, and where the violation did not fall.
  void tighten() {
    ++rounds_;
    Vec& violation = weights_;
    violation = (point_.lambda - centre_lambda_).cwiseQuotient(penalty_).cwiseAbs();
    const Scalar worst = max_norm(violation), least_growth = steps_ <= 2 ? 10 : 3;
    for (Index i = 0; i < violation.size(); ++i) {
      const Scalar growth = violation(i) > violation_(i) / 4 ? 10 * violation(i) / worst : 0;
      penalty_(i) = std::min(highest_, penalty_(i) * std::max(least_growth, growth));
    }
    violation_ = violation;
    rho_ = std::max(least_rho_, rho_ / 10);
  }

  /// Backs away from a system that rounding has spoiled.
  void loosen() {
    ++breakdowns_;
    least_rho_ = rho_ *= 10;
    highest_ = max_norm(penalty_) / 10;
    penalty_ = penalty_.cwiseMin(highest_);
    point_.lambda = centre_lambda_;
  }

  void recentre(const Problem& problem) {
    centre_x_ = point_.x;
    centre_lambda_ = point_.lambda;
    lower_ = centre_lambda_ + penalty_.cwiseProduct(problem.l - point_.Ax);
    upper_ = centre_lambda_ + penalty_.cwiseProduct(problem.u - point_.Ax);
    update_force(problem);
    first_force_ = force_.norm();
    steps_ = 0;
    round_ended_ = false;
  }

  void update_force(const Problem& problem) {
    point_.lambda = lower_.cwiseMax(0) + upper_.cwiseMin(0);
    problem.multiply_At(point_.lambda, point_.At_lambda);
    force_ = point_.At_lambda - point_.Mx - problem.q - rho_ * (point_.x - centre_x_);
  }

  /// Refines d until dᵀ(M + ρI + AᵀWA)d = dᵀf holds, as it does for the exact one.
  template <LinearSolver<Scalar> Linear>
  bool find_direction(const Problem& problem, PenalisedSystem<Scalar, Linear>& system) {
    const Scalar negligible = epsilon<Scalar> * epsilon<Scalar> * stiffness_;
    for (Index i = 0; i < problem.rows(); ++i) weights_(i) = active(i) ? penalty_(i) : negligible;
    if (!system.prepare(problem, rho_, weights_)) return false;
    system.solve(problem, force_, d_, Ad_, Scalar(1e-4));
    for (int refinements = 0;; ++refinements) {
      problem.multiply_M(d_, Md_);
      curvature_ = d_.dot(Md_) + rho_ * d_.squaredNorm();
      const Scalar descent = d_.dot(force_);
      const Scalar error = std::abs(curvature_ + weights_.dot(Ad_.cwiseAbs2()) - descent);
      if (error <= Scalar(1e-6) * descent) return true;
      if (refinements == 3) return error <= descent / 10;
      system.refine(problem, d_, Ad_, Scalar(1e-2));
    }
  }

  /// The root of t ↦ −dᵀf(x + td), which is piecewise linear and rises.
  Step search_line() {
    Scalar value = -d_.dot(force_), slope = curvature_;
    kinks_.clear();
    for (Index i = 0; i < Ad_.size(); ++i) {
      const Scalar rate = penalty_(i) * Ad_(i), share = rate * Ad_(i);
      if (active(i)) slope += share;
      if (lower_(i) == upper_(i)) continue;
      const auto note = [&](Scalar depth, Scalar fall) {
        const bool reached = depth >= 0 ? depth < longest_step * fall : depth > longest_step * fall;
        if (reached) kinks_.push_back({depth / fall, depth >= 0 ? -share : share});
      };
      note(lower_(i), rate);
      note(-upper_(i), -rate);
    }
    std::make_heap(kinks_.begin(), kinks_.end(), std::greater<>{});
    Step step;
    while (!kinks_.empty() && value + slope * (kinks_.front().t - step.t) < 0) {
      value += slope * (kinks_.front().t - step.t);
      step = {kinks_.front().t, true};
      slope = std::max(curvature_, slope + kinks_.front().slope_change);
      std::pop_heap(kinks_.begin(), kinks_.end(), std::greater<>{});
      kinks_.pop_back();
    }
    if (value < 0) step.t = std::min(step.t - value / slope, longest_step);
    return step;
  }

  Candidate<Scalar> point_;
  Vec centre_x_, centre_lambda_, penalty_, violation_;
  Vec lower_, upper_;  // λ̄ + W(l − Ax) and λ̄ + W(u − Ax).
  Vec weights_, force_, d_, Md_, Ad_;
  std::vector<Kink> kinks_;
  Scalar stiffness_ = 1, rho_ = 0, least_rho_ = 0, highest_ = 0, curvature_ = 0, first_force_ = 0;
  int breakdowns_ = 0, rounds_ = 0, steps_ = 0;
  bool round_ended_ = false;
};

}  // namespace splitvi::detail::affine

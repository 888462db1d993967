#pragma once

#include <optional>

#include "splitvi/models/affine/candidate.hpp"
#include "splitvi/models/affine/certificate.hpp"
#include "splitvi/models/affine/penalised_system.hpp"

namespace splitvi::detail::affine {

/// Searches for a certificate in the change (d, μ) between two points. That change tends to one, but slowly,
/// so a near miss is sharpened by linear solves.
template <Real Scalar>
class Certifier {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;

  void resize(const Problem& problem) {
    certificate_.resize(problem);
    for (Vec* vector : {&d_, &force_, &step_}) vector->setZero(problem.variables());
    for (Vec* vector : {&mu_, &weights_, &rows_}) vector->setZero(problem.rows());
  }

  /// After a verdict, its proof.
  const Certificate<Scalar>& certificate() const { return certificate_; }

  /// Whether the latest change that was examined is a near miss.
  bool suspects() const { return suspicion_.has_value(); }

  std::optional<Status> examine(const Problem& problem, const Candidate<Scalar>& now, const Vec& earlier_x,
                                const Vec& earlier_lambda) {
    d_ = now.x - earlier_x;
    mu_ = now.lambda - earlier_lambda;
    problem.clean_multipliers(mu_, 0, mu_);
    suspicion_.reset();
    if (certificate_.proves_infeasible(problem, mu_)) return Status::infeasible;
    if (certificate_.proves_unbounded(problem, d_, mu_)) return Status::unbounded;
    if (nearly_infeasible(problem, now)) {
      suspicion_ = Status::infeasible;
    } else if (nearly_unbounded(problem, now)) {
      suspicion_ = Status::unbounded;
    }
    return std::nullopt;
  }

  /// Improves the near miss with one factorisation, and tests it again.
  template <LinearSolver<Scalar> Linear>
  std::optional<Status> sharpen(const Problem& problem, PenalisedSystem<Scalar, Linear>& system) {
    const bool proven = suspicion_ == Status::infeasible ? sharpen_multipliers(problem, system)
                                                         : sharpen_ray(problem, system);
    return proven ? suspicion_ : std::nullopt;
  }

 private:
  static constexpr int passes = 4;
  static constexpr Scalar negligible = epsilon<Scalar> * epsilon<Scalar>;

  /// Every feasible x has h(μ) ≤ xᵀAᵀμ, so none of the present size is feasible.
  bool nearly_infeasible(const Problem& problem, const Candidate<Scalar>& now) {
    problem.multiply_At(mu_, force_);
    return max_norm(force_) < max_norm(mu_) / 100 &&
           problem.support(mu_) > force_.cwiseAbs().dot(now.x.cwiseAbs());
  }

  /// The bounds hardly stop d, the operator hardly bends along it, and it gains more than both take back.
  bool nearly_unbounded(const Problem& problem, const Candidate<Scalar>& now) {
    problem.multiply_A(d_, rows_);
    for (Index i = 0; i < rows_.size(); ++i) {
      rows_(i) = std::isfinite(problem.bound(i, -rows_(i))) ? std::abs(rows_(i)) : 0;
    }
    if (!(max_norm(rows_) < max_norm(d_) / 100)) return false;
    if (problem.symmetric) mu_.setZero();
    problem.multiply_M(d_, force_);
    const Scalar gain = static_cast<Scalar>(problem.support(mu_)) - problem.q.dot(d_);
    return gain > 10 * (d_.dot(force_) + rows_.dot(now.lambda.cwiseAbs()));
  }

  /// Projects μ onto Aᵀμ = 0, moving each entry in proportion to its size. The weights are so large that M
  /// drops out of the system.
  template <LinearSolver<Scalar> Linear>
  bool sharpen_multipliers(const Problem& problem, PenalisedSystem<Scalar, Linear>& system) {
    if (!std::isnormal(max_norm(mu_))) return false;
    mu_ /= max_norm(mu_);
    problem.clean_multipliers(mu_, std::sqrt(epsilon<Scalar>), mu_);
    weights_ = (std::pow(epsilon<Scalar>, Scalar(-0.7)) * mu_.cwiseAbs()).cwiseMax(negligible);
    if (!system.prepare(problem, 1, weights_)) return false;
    for (int pass = 0; pass < passes; ++pass) {
      problem.multiply_At(mu_, force_);
      system.solve(problem, force_, step_, rows_, Scalar(1e-6));
      mu_ -= weights_.cwiseProduct(rows_);
    }
    return certificate_.proves_infeasible(problem, mu_);
  }

  /// Steps of the method of multipliers toward Md = Aᵀμ, with Ad = 0 on the rows that stop d or nearly do.
  template <LinearSolver<Scalar> Linear>
  bool sharpen_ray(const Problem& problem, PenalisedSystem<Scalar, Linear>& system) {
    const Scalar size = max_norm(d_), near = Scalar(1e-6), stiff = std::pow(epsilon<Scalar>, Scalar(-0.25));
    if (!std::isnormal(size)) return false;
    d_ /= size;
    mu_ /= size;
    problem.multiply_A(d_, rows_);
    for (Index i = 0; i < rows_.size(); ++i) {
      const bool held = (std::isfinite(problem.l(i)) && rows_(i) < near) ||
                        (std::isfinite(problem.u(i)) && rows_(i) > -near);
      weights_(i) = held ? stiff : negligible;
      if (!held) mu_(i) = 0;
    }
    if (!system.prepare(problem, std::pow(epsilon<Scalar>, Scalar(0.55)), weights_)) return false;
    for (int pass = 0; pass < passes; ++pass) {
      problem.multiply_A(d_, rows_);
      mu_ -= weights_.cwiseProduct(rows_);
      problem.multiply_At(mu_, force_);
      problem.multiply_M(d_, step_);
      force_ -= step_;
      system.solve(problem, force_, step_, rows_, Scalar(1e-6));
      d_ += step_;
      mu_ -= weights_.cwiseProduct(rows_);
    }
    return certificate_.proves_unbounded(problem, d_, mu_);
  }

  Certificate<Scalar> certificate_;
  std::optional<Status> suspicion_;
  Vec d_, mu_, weights_, force_, step_, rows_;
};

}  // namespace splitvi::detail::affine

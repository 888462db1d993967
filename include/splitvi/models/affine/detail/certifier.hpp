#pragma once

#include <optional>

#include "splitvi/core/status.hpp"
#include "splitvi/linear/detail/penalised_system.hpp"
#include "splitvi/models/affine/detail/certificate.hpp"

namespace splitvi::detail::affine {

/// Searches for a certificate in the direction (d, μ) in which a point moves. That direction tends to one,
/// but may do so slowly, so a near miss is sharpened by linear solves. `unbounded` here means only that there
/// is a ray.
template <Real Scalar, LinearSolver<Scalar> Linear>
class Certifier {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;
  using System = PenalisedSystem<Scalar, Linear>;

  void resize(const Problem& problem) {
    certificate_.resize(problem);
    for (Vec* vector : {&d_, &force_, &Md_}) vector->setZero(problem.variables());
    for (Vec* vector : {&mu_, &weights_, &rows_, &step_.dy, &step_.dlambda}) vector->setZero(problem.rows());
  }

  /// After a verdict, its proof.
  const Certificate<Scalar>& certificate() const { return certificate_; }

  /// Whether the latest direction that was examined is a near miss.
  bool suspects() const { return suspicion_.has_value(); }

  template <Dense D, Dense Mu>
  std::optional<Status> examine(const Problem& problem, const Candidate<Scalar>& now, const D& d,
                                const Mu& mu) {
    d_ = d;
    mu_ = mu;
    problem.clean_multipliers(mu_, 0, mu_);
    suspicion_.reset();
    if (nearly_infeasible(problem, now)) {
      suspicion_ = Status::infeasible;
      if (certificate_.proves_infeasible(problem, mu_)) return suspicion_;
      if (!problem.symmetric) return std::nullopt;
    }
    const Scalar gain = gain_along_ray(problem);
    if (!(gain > 0)) return std::nullopt;
    // The multipliers of a problem that is infeasible too grow without end, and would hide a clean ray.
    const Scalar bending = d_.dot(force_), resistance = rows_.dot(now.lambda.cwiseAbs());
    if (!suspicion_ && gain > 10 * (bending + resistance)) suspicion_ = Status::unbounded;
    if (gain > 10 * bending && certificate_.proves_ray(problem, d_, mu_)) return Status::unbounded;
    return std::nullopt;
  }

  /// Improves the near miss with one factorisation, and tests it again.
  std::optional<Status> sharpen(const Problem& problem, System& system) {
    const bool proven = suspicion_ == Status::infeasible ? sharpen_multipliers(problem, system)
                                                         : sharpen_ray(problem, system);

    return proven ? suspicion_ : std::nullopt;
  }

 private:
  static constexpr int passes = 4;
  static constexpr Scalar slack_weight = epsilon<Scalar> * epsilon<Scalar>;

  /// Every feasible x has h(μ) ≤ xᵀAᵀμ, so none of the present size is feasible.
  bool nearly_infeasible(const Problem& problem, const Candidate<Scalar>& now) {
    const auto gain = problem.support(mu_);
    if (!(gain > 0)) return false;
    problem.multiply_At(mu_, force_);
    return max_norm(force_) < max_norm(mu_) / 100 && gain > force_.cwiseAbs().dot(now.x.cwiseAbs());
  }

  /// h(μ) − qᵀd, or 0 if the bounds clearly stop d. Leaves Md in `force_`, and what the bounds stop in
  /// `rows_`.
  Scalar gain_along_ray(const Problem& problem) {
    const Scalar gain =
        (problem.symmetric ? 0 : static_cast<Scalar>(problem.support(mu_))) - problem.q.dot(d_);
    if (!(gain > 0)) return 0;
    problem.multiply_A(d_, rows_);
    for (Index i = 0; i < rows_.size(); ++i)
      rows_(i) = problem.resists(i, -rows_(i)) ? std::abs(rows_(i)) : 0;
    if (!(max_norm(rows_) < max_norm(d_) / 100)) return 0;
    problem.multiply_M(d_, force_);
    return gain;
  }

  /// Projects μ onto Aᵀμ = 0, moving each entry in proportion to its size. The weights are so large that M
  /// drops out of the system.
  bool sharpen_multipliers(const Problem& problem, System& system) {
    const Scalar size = max_norm(mu_), stiffness = problem.stiffness() > 0 ? problem.stiffness() : 1;
    if (!is_finite(size) || size == 0) return false;
    mu_ /= size;
    problem.clean_multipliers(mu_, std::sqrt(epsilon<Scalar>), mu_);
    weights_ = stiffness * (std::pow(epsilon<Scalar>, Scalar(-0.7)) * mu_.cwiseAbs()).cwiseMax(slack_weight);
    if (!system.prepare(stiffness, weights_)) return false;
    rows_.setZero();
    for (int pass = 0; pass < passes; ++pass) {
      problem.multiply_At(mu_, force_);
      system.solve(force_, rows_, step_);
      mu_ += step_.dlambda;
    }
    return certificate_.proves_infeasible(problem, mu_);
  }

  /// Steps of the method of multipliers toward Md = Aᵀμ, with Ad = 0 on the rows that stop d or nearly do.
  bool sharpen_ray(const Problem& problem, System& system) {
    const Scalar size = max_norm(d_), stiffness = problem.stiffness() > 0 ? problem.stiffness() : 1;
    const Scalar touching = Scalar(1e-6), stiff = std::pow(epsilon<Scalar>, Scalar(-0.25));
    if (!is_finite(size) || size == 0) return false;
    d_ /= size;
    mu_ *= problem.symmetric ? 0 : 1 / size;
    problem.multiply_A(d_, rows_);
    for (Index i = 0; i < rows_.size(); ++i) {
      const bool held =
          (problem.has_lower(i) && rows_(i) < touching) || (problem.has_upper(i) && rows_(i) > -touching);
      weights_(i) = stiffness * (held ? stiff : slack_weight);
      if (!held) mu_(i) = 0;
    }
    if (!system.prepare(stiffness * std::pow(epsilon<Scalar>, Scalar(0.55)), weights_)) return false;
    for (int pass = 0; pass < passes; ++pass) {
      problem.multiply_A(d_, rows_);
      rows_ = -rows_;
      problem.multiply_At(mu_, force_);
      problem.multiply_M(d_, Md_);
      force_ -= Md_;
      system.solve(force_, rows_, step_);
      d_ += step_.dy.head(d_.size());
      mu_ += step_.dlambda;
    }
    return certificate_.proves_ray(problem, d_, mu_);
  }

  Certificate<Scalar> certificate_;
  std::optional<Status> suspicion_;
  typename System::Step step_;
  Vec d_, mu_, weights_, force_, Md_, rows_;
};

}  // namespace splitvi::detail::affine

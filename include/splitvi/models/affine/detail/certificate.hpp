#pragma once

#include <algorithm>
#include <array>

#include "splitvi/accuracy/term_sum.hpp"
#include "splitvi/solvers/detail/barrier/scaled_problem.hpp"

namespace splitvi::detail::affine {

/// A pair (d, μ), and the test of whether it proves that there is no solution.
///
/// Each sum that must vanish has to cancel to within `tolerance` of the sizes of its own terms. No scaling of
/// rows or columns changes that test, and a certificate that passes is exact for matrices whose entries each
/// differ from the user's by that fraction at most.
template <Real Scalar>
class Certificate {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;

  void resize(const Problem& problem) {
    ray_.setZero(problem.variables());
    mu_.setZero(problem.rows());
  }

  const Vec& ray() const { return ray_; }
  const Vec& mu() const { return mu_; }

  /// Whether a cleaned copy of the guess, which it keeps, has Aᵀμ = 0 and h(μ) > 0.
  bool proves_infeasible(const Problem& problem, const Vec& mu) {
    ray_.setZero();
    const Scalar size = max_norm(mu);
    return size > 0 && std::any_of(cuts.begin(), cuts.end(), [&](Scalar cut) {
             problem.clean_multipliers(mu, cut * size, mu_);
             return proves(problem, true);
           });
  }

  /// The same for a direction that no bound stops. A symmetric M needs no μ.
  bool proves_ray(const Problem& problem, const Vec& ray, const Vec& mu) {
    const Scalar size = max_norm(ray);
    return size > 0 && std::any_of(cuts.begin(), cuts.end(), [&](Scalar cut) {
             for (Index j = 0; j < ray.size(); ++j) {
               ray_(j) = std::abs(ray(j)) > cut * size && !problem.resists(j, -ray(j)) ? ray(j) : 0;
             }
             problem.clean_multipliers(mu, problem.symmetric ? no_bound<Scalar> : cut * size, mu_);
             return recedes(problem) && proves(problem, !problem.symmetric);
           });
  }

 private:
  static constexpr Scalar tolerance = (std::is_same_v<Scalar, float> ? 32 : 4096) * epsilon<Scalar>;
  /// What is left of the parts that converge would spoil the cancellation, so entries below each of these
  /// fractions of the largest are dropped in turn.
  static constexpr std::array<Scalar, 4> cuts{Scalar(1e-4), Scalar(1e-8), Scalar(1e-11),
                                              100 * epsilon<Scalar>};

  /// Whether no general row stops the ray.
  bool recedes(const Problem& problem) const {
    for (Index i = 0; i < problem.C.rows(); ++i) {
      TermSum<Scalar> row;
      row.add_column(problem.Ct, i, ray_.data());
      if (!row.cancels_within(tolerance) && problem.resists(problem.variables() + i, row.value > 0 ? -1 : 1))
        return false;
    }
    return true;
  }

  /// Whether Mᵀd + Aᵀμ = 0 and qᵀd < h(μ). The multiplier of a variable cancels its column exactly, if the
  /// variable has the bound for it.
  bool proves(const Problem& problem, bool may_use_bounds) {
    for (Index j = 0; j < problem.variables(); ++j) {
      TermSum<Scalar> column;
      column.add_column(problem.M, j, ray_.data());
      column.add_column(problem.C, j, mu_.data() + problem.variables());
      mu_(j) = column.cancels_within(tolerance) ? 0 : static_cast<Scalar>(-column.value);
      if (mu_(j) != 0 && !(may_use_bounds && problem.resists(j, mu_(j)))) return false;
    }
    TermSum<Scalar> margin;
    Wide<Scalar> doubt = 0;
    for (Index i = 0; i < problem.rows(); ++i) {
      const Scalar bound = problem.bound(i, mu_(i));
      margin.add(mu_(i) * bound);
      if (problem.may_be_rounding(i, bound)) doubt += std::abs(mu_(i) * bound);
    }
    for (Index j = 0; j < problem.variables(); ++j) margin.add(-problem.q(j) * ray_(j));
    return margin.value > 100 * tolerance * margin.size + doubt;
  }

  Vec ray_, mu_;
};

}  // namespace splitvi::detail::affine

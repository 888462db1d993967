#pragma once

#include <algorithm>
#include <array>

#include "splitvi/models/affine/scaled_problem.hpp"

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
  bool proves_unbounded(const Problem& problem, const Vec& ray, const Vec& mu) {
    const Scalar size = max_norm(ray);
    return size > 0 && std::any_of(cuts.begin(), cuts.end(), [&](Scalar cut) {
             ray_ = (ray.array().abs() > cut * size).select(ray, Scalar(0));
             problem.clean_multipliers(mu, problem.symmetric ? infinity<Scalar> : cut * size, mu_);
             return recedes(problem) && proves(problem, !problem.symmetric);
           });
  }

 private:
  static constexpr Scalar tolerance = (std::is_same_v<Scalar, float> ? 32 : 4096) * epsilon<Scalar>;
  /// What is left of the parts that converge would spoil the cancellation, so entries below each of these
  /// fractions of the largest are dropped in turn.
  static constexpr std::array<Scalar, 3> cuts{Scalar(1e-4), Scalar(1e-8), 100 * epsilon<Scalar>};

  struct Sum {
    Scalar value = 0, size = 0;

    void add(Scalar term) {
      value += term;
      size += std::abs(term);
    }

    void add_column(const Sparse<Scalar>& matrix, Index j, const Vec& v) {
      for (typename Sparse<Scalar>::InnerIterator it(matrix, j); it; ++it) add(it.value() * v(it.row()));
    }

    bool vanishes() const { return std::abs(value) <= tolerance * size; }
  };

  /// Whether no bound stops the ray.
  bool recedes(const Problem& problem) const {
    for (Index i = 0; i < problem.rows(); ++i) {
      Sum row;
      row.add_column(problem.At, i, ray_);
      if (!row.vanishes() && std::isfinite(problem.bound(i, -row.value))) return false;
    }
    return true;
  }

  /// Whether Mᵀd + Aᵀμ = 0 and qᵀd < h(μ).
  bool proves(const Problem& problem, bool may_use_bounds) {
    for (Index j = 0; j < problem.variables(); ++j) {
      if (!column(problem, j).vanishes() && !(may_use_bounds && cancel_by_bound(problem, j))) return false;
    }
    Sum margin;
    for (Index i = 0; i < problem.rows(); ++i) margin.add(mu_(i) * problem.bound(i, mu_(i)));
    for (Index j = 0; j < problem.variables(); ++j) margin.add(-problem.q(j) * ray_(j));
    return margin.value > 100 * tolerance * margin.size;
  }

  Sum column(const Problem& problem, Index j) const {
    Sum sum;
    sum.add_column(problem.M, j, ray_);
    sum.add_column(problem.A, j, mu_);
    return sum;
  }

  /// The multiplier of a bound on variable j can cancel its column exactly, if its sign is allowed.
  bool cancel_by_bound(const Problem& problem, Index j) {
    for (typename Sparse<Scalar>::InnerIterator it(problem.A, j); it; ++it) {
      if (!problem.is_bound(it.row()) || it.value() == 0) continue;
      mu_(it.row()) = 0;
      const Sum rest = column(problem, j);
      if (rest.vanishes()) return true;
      const Scalar needed = -rest.value / it.value();
      if (!std::isfinite(problem.bound(it.row(), needed))) continue;
      mu_(it.row()) = needed;
      return true;
    }
    return false;
  }

  Vec ray_, mu_;
};

}  // namespace splitvi::detail::affine

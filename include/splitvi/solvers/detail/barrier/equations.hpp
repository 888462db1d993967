// The test of `solved`.
#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/term_sum.hpp"
#include "splitvi/core/goal.hpp"
#include "splitvi/solvers/detail/barrier/scaled_problem.hpp"

namespace splitvi::detail::affine {

/// A backward error this small is rounding: no step can be expected to lower it.
template <Real Scalar>
inline constexpr Scalar rounding_level = (std::is_same_v<Scalar, float> ? 16 : 4096) * epsilon<Scalar>;

/// A residual this small, against the sizes of its terms, may be rounding alone.
template <Real Scalar>
inline constexpr Scalar rounding_noise = (std::is_same_v<Scalar, float> ? 4 : 32) * epsilon<Scalar>;

/// An equation whose terms all vanish is judged against this fraction of a typical term, or against the
/// least datum in its neighbourhood if that is smaller.
template <Real Scalar>
inline constexpr Scalar floor_fraction = Scalar(std::is_same_v<Scalar, float> ? 3e-2 : 1e-3);

/// What counts as a typical size at a point: that of the data, unless all of the point is smaller, or so
/// large that its rounding would not fit under the floor.
template <Real Scalar>
Scalar typical_at(Scalar largest, Scalar of_data) {
  const Scalar root = std::sqrt(epsilon<Scalar>);
  return std::max(std::clamp(largest, root * of_data, of_data), root / floor_fraction<Scalar> * largest);
}

/// The length of a step from x, each entry against its own size plus a typical one. Among far smaller bounds
/// than the typical, that is a multiple of those.
template <Real Scalar, Dense Step>
double relative_step(const ScaledProblem<Scalar>& problem, const Vector<Scalar>& x, const Step& dx) {
  constexpr Scalar local_margin = 100;
  const Scalar typical = typical_at(max_norm(x), problem.length);
  const auto floor = problem.local_lengths.head(x.size()).array().min(typical / local_margin) * local_margin;
  return static_cast<double>(max_norm(dx.array() / (x.array().abs() + floor)));
}

/// Componentwise backward errors. See `Result`.
struct BackwardError {
  double primal = 0, dual = 0, gap = 0;
  double natural = 0;  ///< The natural residual, in the user's units.

  Check check() const {
    const double sum = primal + dual + gap;
    return {.residual = natural, .relative_residual = is_nan(sum) ? sum : std::max({primal, dual, gap})};
  }
};

/// The equations y = Ax and Mx + q − Aᵀλ = 0 at a point, each with the sizes of its terms.
template <Real Scalar>
class Equations {
 public:
  using Vec = Vector<Scalar>;
  using Problem = ScaledProblem<Scalar>;

  void resize(const Problem& problem) {
    for (Vec* vector : {&y_, &terms_, &sizes_, &inverse_sizes_}) vector->setZero(problem.rows());
    force_.setZero(problem.variables());
  }

  const Vec& y() const { return y_; }
  /// Aᵀλ − Mx − q.
  const Vec& force() const { return force_; }
  /// The size of the objective, which the gap is judged against.
  Wide<Scalar> energy() const { return energy_; }

  /// What the residual of each equation is judged against: that of a variable's forces, or of a general row.
  const Vec& sizes() const { return sizes_; }

  /// The largest entry of a vector of forces, or of one over the general rows, against those sizes.
  Scalar relative_to_forces(const Dense auto& forces) const {
    return forces.cwiseAbs().cwiseProduct(inverse_sizes_.head(forces.size())).maxCoeff();
  }

  Scalar relative_to_rows(const Dense auto& rows) const {
    return rows.size() == 0 ? 0 : rows.cwiseAbs().cwiseProduct(inverse_sizes_.tail(rows.size())).maxCoeff();
  }

  void evaluate(const Problem& problem, const Candidate<Scalar>& point) {
    const Index n = problem.variables();
    const auto& [x, lambda] = point;
    typical_length_ = typical_at(max_norm(x), problem.length);
    typical_force_ =
        typical_at(std::max({max_norm(problem.q), max_norm(lambda), problem.stiffness() * typical_length_}),
                   problem.force);
    y_.head(n) = x;
    for (Index i = n; i < problem.rows(); ++i) {
      TermSum<Scalar> sum;
      sum.add_column(problem.Ct, i - n, x.data());
      y_(i) = static_cast<Scalar>(sum.value);
      terms_(i) = static_cast<Scalar>(sum.size);
    }
    TermSum<Scalar> quadratic, linear;
    for (Index j = 0; j < n; ++j) {
      TermSum<Scalar> sum;
      sum.add_column(problem.Mt, j, x.data());
      quadratic.value += x(j) * sum.value;
      quadratic.size += std::abs(x(j)) * sum.size;
      linear.add(Wide<Scalar>{x(j)} * problem.q(j));
      sum.add(problem.q(j));
      sum.add(-lambda(j));
      sum.add_column(problem.C, j, lambda.data() + n, -1);
      force_(j) = static_cast<Scalar>(-sum.value);
      terms_(j) = static_cast<Scalar>(sum.size);
    }
    const Index m = problem.rows() - n;
    sizes_.head(n) = terms_.head(n).array() + floor_fraction<Scalar> * typical_force_;
    sizes_.tail(m) =
        terms_.tail(m) + problem.local_lengths.tail(m).cwiseMin(floor_fraction<Scalar> * typical_length_);
    inverse_sizes_ = sizes_.cwiseInverse();
    const Wide<Scalar> fraction = floor_fraction<Scalar>;
    energy_ = std::max(std::abs(quadratic.value), std::abs(linear.value)) +
              fraction * (quadratic.size + linear.size + fraction * typical_length_ * typical_force_);
  }

  /// The proximal term of each equation: σ_j for a variable, and δ_i for a general row. Each adds this
  /// fraction of the equation's own terms if its unknown changes by its own size, so it suits every scale at
  /// once.
  void find_proximal_terms(const Problem& problem, const Candidate<Scalar>& point, Scalar on_variables,
                           Scalar on_rows, Vec& proximal) const {
    const Index n = force_.size(), m = y_.size() - n;
    // The origin says nothing about sizes.
    const bool origin = point.x.isZero(0);
    const Scalar length = origin ? problem.length : typical_length_,
                 force = origin ? problem.force : typical_force_;
    proximal.head(n) = on_variables * (terms_.head(n).array() + force) / (point.x.array().abs() + length);
    proximal.tail(m) =
        on_rows * (terms_.tail(m).array() + length) / (point.lambda.tail(m).array().abs() + force);
  }

  /// The point must be clean.
  BackwardError measure(const Problem& problem, const Candidate<Scalar>& point) {
    using Sum = Wide<Scalar>;
    const Index n = problem.variables();
    const auto& [x, lambda] = point;
    if (!all_finite(x) || !all_finite(lambda)) return {not_a_number<double>, 0, 0, not_a_number<double>};
    evaluate(problem, point);
    if (!all_finite(sizes_) || !is_finite(energy_)) return {infinity<double>, 0, 0, infinity<double>};
    const Sum rounding = 2 * epsilon<Scalar>;
    Sum primal = 0, natural = 0, gap = 0;
    for (Index i = 0; i < problem.rows(); ++i) {
      const Sum nearest = std::clamp(y_(i), problem.l(i), problem.u(i));
      if (const Sum violation = std::abs(y_(i) - nearest); violation > 0) {
        primal = std::max(primal, violation / (sizes_(i) + std::abs(nearest)));
        natural = std::max(natural, violation * problem.unit(i));
      }
      if (lambda(i) == 0) continue;
      const Sum slack = std::abs(y_(i) - problem.bound(i, lambda(i))), push = std::abs(lambda(i));
      const Sum unit = problem.unit(i) * std::abs(problem.map.source(i, lambda(i)).factor);
      gap += push * std::max<Sum>(0, slack - rounding * (i < n ? std::abs(x(i)) : terms_(i)));
      natural = std::max(natural, std::min(slack * unit, push / (problem.c * unit)));
    }
    Sum work = 0, noise = 0;
    for (Index j = 0; j < n; ++j) {
      natural = std::max<Sum>(natural, std::abs(force_(j)) / (problem.c * problem.unit(j)));
      work += Sum{x(j)} * force_(j);
      noise += rounding * std::abs(x(j)) * terms_(j);
    }
    gap += std::max<Sum>(0, std::abs(work) - noise);
    // Far enough along a ray, the data drown in the rounding of the terms, and every equation seems to hold.
    if (std::pow(epsilon<Scalar>, Scalar(0.75)) * max_norm(x) > problem.reach)
      primal = std::max<Sum>(primal, 1);
    return {static_cast<double>(primal), static_cast<double>(relative_to_forces(force_)),
            static_cast<double>(gap / energy_), static_cast<double>(natural)};
  }

 private:
  Vec y_, force_, terms_, sizes_, inverse_sizes_;
  Scalar typical_length_ = 1, typical_force_ = 1;
  Wide<Scalar> energy_ = 1;
};

}  // namespace splitvi::detail::affine

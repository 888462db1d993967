#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/relative_error.hpp"
#include "splitvi/accuracy/scaling.hpp"
#include "splitvi/core/goal.hpp"
#include "splitvi/linear/detail/gmres.hpp"

namespace splitvi::detail {

/// Estimates the distance to the nearest solution by the length of a Newton step on the whole equilibrated
/// problem. GMRES finds it from differences of the operators and the projections. It stops at the level of
/// rounding, before it can enter a direction along which the solution is not unique.
template <Real Scalar>
class NewtonCorrection {
 public:
  /// How much work an estimate is worth: one that is only reported, or one that decides on `solved`.
  enum class Effort { rough, thorough };

  NewtonCorrection(Index x_size, Index y_size, Index rows)
      : gmres_(x_size + y_size + rows, usual_steps),
        vector_(x_size + y_size + rows),
        in_{Vector<Scalar>(x_size), Vector<Scalar>(y_size), Vector<Scalar>(rows)},
        step_(in_),
        out_(in_) {}

  /// The step of the latest estimate.
  const Point<Scalar>& step() const { return step_; }
  /// The largest distance over residual that it met, in the equilibrated problem.
  Scalar amplification() const { return amplification_; }
  /// Whether its linear system was solved as far as was sought.
  bool converged() const { return converged_; }
  /// The share of their lengths below which it could not tell unknowns from zero.
  Scalar resolution() const { return resolution_; }

  /// `scaling` holds the backward errors at w, and c is the rows' residual. `experienced` says that the run
  /// has shown its slow directions, so that none needs to be presumed.
  template <AnyProblem P>
  Scalar estimate(ProblemOracle<P>& oracles, Scaling<Scalar>& scaling, const Point<Scalar>& w,
                  const Vector<Scalar>& c, const Goal& goal, Effort effort, bool experienced) {
    const Scalar size = scaling.size();
    const bool thorough = effort == Effort::thorough;
    Scalar noise = epsilon<Scalar> * size;
    if (thorough) {
      const Scalar rows =
          epsilon<Scalar> / 4 * safe_norm(scaling.row_terms().cwiseProduct(scaling.row_factors()));
      noise = std::sqrt(scaling.x.squared_noise(oracles.x, w.x) + scaling.y.squared_noise(oracles.y, w.y) +
                        rows * rows);
    }
    scaling.x.linearise(oracles.x, w.x);
    scaling.y.linearise(oracles.y, w.y);
    pack(scaling, scaling.x.error, scaling.y.error, c);
    gmres_.start(vector_ *= -1);

    // A residual that is left over could hide an error of the presumed amplification.
    const Scalar harmless =
        static_cast<Scalar>(goal.error_tolerance().value_or(0)) * size / presumed_amplification();
    const Scalar enough = std::max(noise_margin * noise, !thorough ? gmres_.residual() / rough_fall
                                                         : vector_.size() > small_size ? harmless
                                                                                       : 0);
    const Index most_steps =
        thorough ? std::clamp(basis_entries / (vector_.size() + 1), usual_steps, longest_search)
                 : rough_steps;
    while (gmres_.residual() > enough && !gmres_.exhausted() && gmres_.steps() < most_steps &&
           !goal.out_of_time()) {
      multiply_by_jacobian(oracles, scaling, w);
      if (!all_finite(vector_)) return infinity<Scalar>;
      gmres_.step(vector_);
    }
    amplification_ = gmres_.amplification();
    converged_ = gmres_.residual() <= enough;
    const bool presumes = thorough && !experienced && !converged_;
    const Scalar unseen =
        gmres_.residual() * std::max(amplification_, presumes ? presumed_amplification() : 0);
    const Scalar count = std::sqrt(static_cast<Scalar>(std::max<Index>(vector_.size(), 1)));
    gmres_.solution(vector_);
    resolution_ = zero_margin * amplification_ * noise / (count * size);
    unpack(scaling, vector_);
    scaling.x.follow_set(oracles.x, w.x, in_.x, step_.x);
    scaling.y.follow_set(oracles.y, w.y, in_.y, step_.y);
    step_.lambda = in_.lambda;

    // What was not resolved is taken to be spread evenly over the unknowns that are free to move.
    const Scalar spread = std::max(unseen, amplification_ * noise) / count;
    return std::max({error_of(oracles.x, scaling.x, w.x, step_.x, spread, out_.x),
                     error_of(oracles.y, scaling.y, w.y, step_.y, spread, out_.y),
                     error_of_image(oracles, scaling, w, c)});
  }

 private:
  /// Up to this size the Krylov space is cheap enough to search to the end.
  static constexpr Index small_size = 60;
  /// The memory of the basis, in scalars.
  static constexpr Index basis_entries = 2'000'000;
  /// Steps that any size is granted, and a limit because their work grows with the square of their number.
  static constexpr Index usual_steps = 20, longest_search = 300;
  /// A rough estimate needs only the step's order of magnitude.
  static constexpr Index rough_steps = 3;
  static constexpr Scalar rough_fall = 3;
  /// The noise is itself an estimate. GMRES stops this far above it, and so does the test for a zero.
  static constexpr Scalar noise_margin = 16, zero_margin = 10;

  /// With the margin between the tolerance and the promised error, this covers condition numbers up to 1e7.
  static Scalar presumed_amplification() { return std::pow(epsilon<Scalar>, Scalar(-0.32)); }

  template <AnyOracle S>
  Scalar error_of(S& oracle, Stationarity<Scalar>& equations, const Vector<Scalar>& x,
                  const Vector<Scalar>& step, Scalar spread, Vector<Scalar>& work) const {
    // The step cannot lead out of the set.
    work = x;
    work += step;
    oracle.project(work);
    for (Index j = 0; j < x.size(); ++j) {
      const bool held =
          oracle.bounds().holds(j, x(j), equations.force(j) - equations.pull(j)) && step(j) == 0;
      const Scalar move = step(j) != 0               ? work(j) - x(j)
                          : oracle.bounds().is_box() ? equations.displacement(j)
                                                     : 0;
      work(j) = std::abs(move) + (held ? 0 : std::min(spread * equations.units(j), oracle.bounds().width(j)));
    }
    return relative_error(work, x, equations.slopes.lengths(), resolution_);
  }

  /// c against b and By. Where Ax is a small difference of large terms, an x that is right to many digits
  /// may still give a y that is right to none. Below ε^0.3 of the terms, By counts as zero.
  template <AnyProblem P>
  Scalar error_of_image(ProblemOracle<P>& oracles, const Scaling<Scalar>& scaling, const Point<Scalar>& w,
                        const Vector<Scalar>& c) {
    if (w.y.size() == 0) return 0;
    multiply(oracles.y.map(), w.y, out_.lambda);
    Scalar error = 0, size = std::pow(epsilon<Scalar>, Scalar(0.3)) * scaling.size();
    for (Index i = 0; i < c.size(); ++i) {
      error = std::max(error, scaling.row_factors()(i) * std::abs(c(i)));
      size = std::max(size, scaling.row_factors()(i) * (std::abs(oracles.b(i)) + std::abs(out_.lambda(i))));
    }
    return error / size;
  }

  void pack(const Scaling<Scalar>& scaling, const Vector<Scalar>& x, const Vector<Scalar>& y,
            const Vector<Scalar>& rows) {
    Index k = 0;
    for (Index j = 0; j < x.size(); ++j) vector_(k++) = scaling.x.units(j) * x(j);
    for (Index j = 0; j < y.size(); ++j) vector_(k++) = scaling.y.units(j) * y(j);
    for (Index i = 0; i < rows.size(); ++i) vector_(k++) = scaling.row_factors()(i) * rows(i);
  }

  void unpack(const Scaling<Scalar>& scaling, const Vector<Scalar>& v) {
    Index k = 0;
    for (Index j = 0; j < in_.x.size(); ++j) in_.x(j) = scaling.x.units(j) * v(k++);
    for (Index j = 0; j < in_.y.size(); ++j) in_.y(j) = scaling.y.units(j) * v(k++);
    for (Index i = 0; i < in_.lambda.size(); ++i) in_.lambda(i) = scaling.row_factors()(i) * v(k++);
  }

  template <AnyProblem P>
  void multiply_by_jacobian(ProblemOracle<P>& oracles, Scaling<Scalar>& scaling, const Point<Scalar>& w) {
    unpack(scaling, gmres_.direction());
    scaling.x.respond(oracles.x, w.x, in_.x, step_.x, out_.x);
    scaling.y.respond(oracles.y, w.y, in_.y, step_.y, out_.y);
    multiply_transpose(oracles.x.map(), in_.lambda, in_.x);
    multiply_transpose(oracles.y.map(), in_.lambda, in_.y);
    multiply(oracles.x.map(), step_.x, out_.lambda);
    multiply(oracles.y.map(), step_.y, step_.lambda);
    pack(scaling, out_.x -= in_.x, out_.y -= in_.y, out_.lambda += step_.lambda);
  }

  Gmres<Scalar> gmres_;
  Vector<Scalar> vector_;
  Point<Scalar> in_, step_, out_;
  Scalar amplification_ = 1, resolution_ = 0;
  bool converged_ = false;
};

}  // namespace splitvi::detail

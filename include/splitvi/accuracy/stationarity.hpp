#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/slopes.hpp"

namespace splitvi::detail {

/// The share of its equilibrated length that stands in for the size of a smaller unknown.
template <Real Scalar>
inline constexpr Scalar length_floor = Scalar(0.1);

/// One block's equations F = f(x) − Aᵀλ ∈ −N_X(x): their error, and their linearisation. With steps T,
///
///     z = x − TF,   error = F + T⁻¹(z − P[z]) = T⁻¹(x − P[z])
template <Real Scalar>
class Stationarity {
 public:
  explicit Stationarity(Index size)
      : slopes(size),
        units(filled<Scalar>(size, 1)),
        force(filled<Scalar>(size, 0)),
        pull(force),
        pull_terms(force),
        error(force),
        terms(units),
        steps_(units),
        z_(size),
        projected_(size),
        resolved_(size),
        probe_(size),
        value_(size),
        behind_(size) {}

  Slopes<Scalar> slopes;
  /// a_j: in the variables x_j/a_j, with forces a_j F_j, the problem is equilibrated.
  Vector<Scalar> units;
  /// f(x), Aᵀλ and the size of each sum in Aᵀλ.
  Vector<Scalar> force, pull, pull_terms;
  /// From `backward_error`: each equation's error, and the size of its terms.
  Vector<Scalar> error, terms;
  /// While this is set the error is taken to be 0, which spares the projections.
  bool presumed_exact = false;

  /// The size that x_j counts as having.
  Scalar magnitude(Index j, Scalar x) const {
    return std::max(std::abs(x), length_floor<Scalar> * slopes.lengths()(j));
  }

  /// Takes in a point, whose `pull` is set. Returns false if it or a force at it is not finite.
  template <AnyOracle S>
  bool load(S& oracle, const Vector<Scalar>& x) {
    if (!all_finite(x) || !all_finite(pull)) return false;
    const Vector<Scalar>* value = oracle.force(x);
    force_known_ = value != nullptr;
    force = force_known_ ? *value : pull;
    return all_finite(force);
  }

  /// ‖x − P[x − F]‖∞, never below what rounding could hide.
  template <AnyOracle S>
  Scalar residual(S& oracle, const Vector<Scalar>& x) {
    steps_.setOnes();
    measure(oracle, x);
    const Scalar hidden = epsilon<Scalar> * max_norm(x);
    return std::max({max_norm(error), oracle.force_error(),
                     force_known_ ? std::min(max_norm(value_ = force - pull), hidden) : hidden});
  }

  /// The largest error of an equation over the size of its terms: |f_j|, the sum in Aᵀλ, and the response to
  /// a relative change of x.
  template <AnyOracle S>
  Scalar backward_error(S& oracle, const Vector<Scalar>& x) {
    weigh_terms(oracle.bounds(), x);
    if (!steps_by_unknown(oracle)) level(steps_);
    measure(oracle, x);
    return max_norm(error.cwiseQuotient(terms));
  }

  /// Prepares `respond`, after `backward_error`.
  template <AnyOracle S>
  void linearise(S& oracle, const Vector<Scalar>& x) {
    if (steps_by_unknown(oracle)) {
      steps_ = units.cwiseProduct(units);
    } else {
      // Short steps keep z near the set where F is large, so that differences of P stay accurate. But where
      // f is flat, only a long one shows that a slight error would carry x off its corner.
      const bool flat = 100 * max_norm(steps_.cwiseProduct(slopes.values())) < 1 && S::callable && !S::zero;
      const Scalar least = flat ? 1000 : 0;
      for (Index j = 0; j < x.size(); ++j)
        steps_(j) = std::max(std::sqrt(steps_(j)) * units(j), least * steps_(j));
      level(steps_);
    }
    measure(oracle, x);
    if constexpr (!S::callable) resolve(oracle, resolved_ = x + steps_.cwiseProduct(force));
  }

  /// (x − P[z])_j: how far x_j is from where its own equation wants it.
  Scalar displacement(Index j) const { return steps_(j) * error(j); }

  /// The change of x for a change dz of z, and that of the error at a fixed λ:
  ///
  ///     dx = P'(z)dz,   change = J·dx + T⁻¹(dz − dx)
  template <AnyOracle S>
  void respond(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& dz, Vector<Scalar>& dx,
               Vector<Scalar>& change) {
    follow_set(oracle, x, dz, dx);
    change.setZero();
    add_spring(dz, dx, change);
    if constexpr (S::callable && !S::zero) add_response(oracle, x, dx, change);
  }

  /// P'JP'v + T⁻¹(v − P'v): the response within the set's face, and a spring across it. It is monotone.
  template <AnyOracle S>
  const Vector<Scalar>& resistance(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& v) {
    along_.resize(x.size());
    follow_set(oracle, x, v, along_);
    resistance_.setZero(x.size());
    if constexpr (S::callable && !S::zero) {
      add_response(oracle, x, along_, resistance_);
      follow_set(oracle, x, resistance_, resistance_);
    }
    add_spring(v, along_, resistance_);
    return resistance_;
  }

  /// dx = P'(z)dz. A set-valued operator's resolvent acts as a further projection.
  template <AnyOracle S>
  void follow_set(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& dz, Vector<Scalar>& dx) {
    dx = dz;
    if constexpr (!S::callable) {
      differentiate([&](Vector<Scalar>& v) { resolve(oracle, v); }, x + steps_.cwiseProduct(force), resolved_,
                    dx);
      if (S::resolves_on_set) return;
    }
    if constexpr (S::composite) {
      differentiate([&](Vector<Scalar>& v) { oracle.backward(v, steps_); }, z_, projected_, dx);
    } else if (oracle.bounds().is_box()) {
      for (Index j = 0; j < x.size(); ++j) {
        // A difference cannot resolve an unknown this near a pole, and it is too small to move the others.
        const bool negligible = oracle.bounds().room(j, x(j)) < negligible_share() * slopes.lengths()(j);
        if (z_(j) != projected_(j) || negligible || oracle.bounds().width(j) == 0) dx(j) = 0;
      }
    } else if constexpr (HasDerivative<typename S::SetType, Scalar>) {
      oracle.set().derivative(z_, dx);
    } else {
      differentiate([&](Vector<Scalar>& v) { oracle.project(v); }, z_, projected_, dx);
    }
  }

  /// The square of the rounding in the equilibrated errors. That of f is observed, as it may hide large
  /// terms.
  template <AnyOracle S>
  Scalar squared_noise(S& oracle, const Vector<Scalar>& x) {
    const Scalar rounding = epsilon<Scalar> / 4 * safe_norm(units.cwiseProduct(terms));
    const Scalar inherited = oracle.force_error() * safe_norm(units);
    Scalar squares = rounding * rounding + inherited * inherited;
    if constexpr (S::callable && !S::zero) {
      if (x.size() == 0) return 0;
      for (Index j = 0; j < x.size(); ++j)
        probe_(j) = x(j) * (1 + 2 * epsilon<Scalar> * (scatter<Scalar>(j) - Scalar(0.5)));
      oracle.project(probe_);
      oracle.evaluate(probe_, value_);
      if (all_finite(value_)) squares += units.cwiseProduct(value_ -= force).squaredNorm();
    }
    return squares;
  }

 private:
  /// The response that a constant force is credited with, over the block's largest force.
  static constexpr Scalar widest_response = 10'000;

  bool is_constant(Index j) const {
    return slopes.values()(j) == 0 && force(j) != 0 && slopes.measurements() > 0;
  }

  static Scalar negligible_share() { return 30 * std::sqrt(epsilon<Scalar>); }

  template <AnyOracle S>
  static bool steps_by_unknown(const S& oracle) {
    return oracle.bounds().is_box() &&
           (S::callable || HasDiagonalResolvent<typename S::OperatorType, Scalar>);
  }

  /// Gives every entry their geometric mean.
  static void level(Vector<Scalar>& values) {
    Scalar logs = 0;
    for (const Scalar value : values) logs += std::log(value);
    values.setConstant(std::exp(logs / static_cast<Scalar>(values.size())));
  }

  template <AnyOracle S>
  void resolve(S& oracle, Vector<Scalar>& v) const {
    if constexpr (HasDiagonalResolvent<typename S::OperatorType, Scalar>) {
      if (steps_by_unknown(oracle)) return oracle.try_resolvent(v, steps_);
    }
    if (v.size() > 0) oracle.try_resolvent(v, steps_(0));
  }

  /// Sets the terms, and the steps at which an error of their size moves x_j by its own size.
  void weigh_terms(const Bounds<Scalar>& bounds, const Vector<Scalar>& x) {
    Scalar largest_force = 0;
    for (Index j = 0; j < x.size(); ++j)
      largest_force = std::max(largest_force, units(j) * std::abs(force(j)));
    for (Index j = 0; j < x.size(); ++j) {
      const Scalar stiffness = 1 / (units(j) * units(j));
      Scalar length = magnitude(j, x(j));
      if (bounds.has_poles()) {
        // An unknown that is driven away from a pole may grow by any factor, however small it is now.
        const Scalar offset = bounds.from_pole(j, x(j));
        if ((pull(j) - force(j)) / offset > stiffness) length = std::min(length, std::abs(offset));
      }
      Scalar response = stiffness * length;
      // A constant force has no response of its own, and must not drown in that of a point far out on a ray.
      if (is_constant(j)) response = std::min(response, widest_response * largest_force / units(j));
      terms(j) = std::abs(force(j)) + pull_terms(j) + response;
      steps_(j) = length / terms(j);
    }
  }

  /// out += T⁻¹(a − b).
  EIGEN_DONT_INLINE void add_spring(const Vector<Scalar>& a, const Vector<Scalar>& b,
                                    Vector<Scalar>& out) const {
    out += (a - b).cwiseQuotient(steps_);
  }

  /// With no element of f(x) at hand, (I + Tf)⁻¹(x + TAᵀλ) takes the place of P[z].
  template <AnyOracle S>
  void measure(S& oracle, const Vector<Scalar>& x) {
    if (presumed_exact) {
      error.setZero();
      return;
    }
    error = force - pull;
    for (Index j = 0; j < x.size(); ++j) z_(j) = x(j) - steps_(j) * error(j);
    projected_ = z_;
    oracle.backward(projected_, steps_);
    add_spring(z_, projected_, error);
    if constexpr (!S::callable) {
      if (force_known_) return;
      resolve(oracle, probe_ = x + steps_.cwiseProduct(pull));
      error = error.cwiseAbs() + (x - probe_).cwiseAbs().cwiseQuotient(steps_);
    }
  }

  /// direction ← map'(at)·direction, where image = map(at).
  template <std::invocable<Vector<Scalar>&> Map>
  void differentiate(const Map& map, const Dense auto& at, const Vector<Scalar>& image,
                     Vector<Scalar>& direction) {
    const Scalar size = max_norm(direction.cwiseQuotient(slopes.lengths()));
    if (size == 0) return;
    const Scalar step =
        std::sqrt(epsilon<Scalar> * (1 + max_norm(at.cwiseQuotient(slopes.lengths())))) / size;
    add_multiple(probe_ = at, step, direction);
    map(probe_);
    direction = probe_ - image;
    direction /= step;
  }

  /// The multiple of dx that a difference takes: as long as rounding asks for, and short of any bound.
  Scalar difference_step(const Bounds<Scalar>& bounds, const Vector<Scalar>& x,
                         const Vector<Scalar>& dx) const {
    Scalar noise = 0, size = 0, steepest = 0;
    for (Index j = 0; j < x.size(); ++j) {
      if (dx(j) == 0) continue;
      const Scalar length = slopes.lengths()(j);
      noise = std::max(noise, slopes.difference_step(bounds, j, x(j), force(j)) / length);
      size = std::max(size, std::abs(dx(j)) / length);
      steepest = std::max(steepest, 30 * std::abs(dx(j)) / bounds.room(j, x(j)));
    }
    return size > 0 ? 1 / std::max(size / noise, steepest) : 0;
  }

  /// Sets `behind_` and `probe_` step·dx apart, at or around x, and within a box.
  void place_difference(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, const Vector<Scalar>& dx,
                        Scalar step) {
    behind_ = x;
    if (slopes.ill_conditioned) add_multiple(behind_, -step / 2, dx);
    for (Index j = 0; j < x.size() && bounds.is_box(); ++j) {
      const Scalar ahead = bounds.clamp(j, behind_(j)) + step * dx(j);
      behind_(j) = bounds.clamp(j, behind_(j)) + (bounds.clamp(j, ahead) - ahead);
    }
    add_multiple(probe_ = behind_, step, dx);
  }

  /// change += J·dx, from two points of the set that lie a multiple of dx apart.
  template <AnyOracle S>
  void add_response(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& dx, Vector<Scalar>& change) {
    const Scalar step = difference_step(oracle.bounds(), x, dx);
    if (step == 0) return;
    place_difference(oracle.bounds(), x, dx, step);
    oracle.project(probe_);
    oracle.evaluate(probe_, value_);
    if (same(behind_, x)) {
      value_ -= force;
    } else {
      oracle.project(behind_);
      oracle.evaluate(behind_, probe_);
      value_ -= probe_;
    }
    value_ /= step;
    change += value_;
  }

  Vector<Scalar> steps_, z_, projected_, resolved_, probe_, value_, behind_, along_, resistance_;
  bool force_known_ = false;
};

}  // namespace splitvi::detail

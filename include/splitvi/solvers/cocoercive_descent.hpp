#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/solvers/detail/driver.hpp"
#include "splitvi/solvers/problem_state.hpp"

namespace splitvi {

struct DescentSettings {
  /// μ, with (f(u) − f(v))ᵀ(u − v) ≥ μ‖f(u) − f(v)‖² for f and g. Without it, the operators' `cocoercivity()`
  /// serves if both have one, and a backtracking estimate if not.
  std::optional<double> modulus{};
  /// β, in (0, 4μ). Without it, min(2μ, 1/‖[A B]‖).
  std::optional<double> beta{};
  /// The relaxation γ, in (0, 2).
  double gamma = 1.8;
  /// The memory of Anderson acceleration, or 0 for the paper's plain iteration.
  Index acceleration = 0;
};

namespace detail {

template <AnyProblem P>
class DescentState : public ProblemState<P> {
  static_assert(CallableOperator<typename P::XBlockType::OperatorType, typename P::Scalar> &&
                    CallableOperator<typename P::YBlockType::OperatorType, typename P::Scalar>,
                "splitvi: CocoerciveDescent needs operators with a call f(x)");

 public:
  using Scalar = typename P::Scalar;

  DescentState(P problem, const DescentSettings& settings)
      : ProblemState<P>(std::move(problem)),
        gamma_(static_cast<Scalar>(settings.gamma)),
        from_(w_),
        r_(w_),
        d_(w_),
        forces_(w_),
        c_(w_.lambda),
        u_(w_.lambda) {
    require_between("gamma", settings.gamma, 0, 2);
    const std::optional<double> modulus = settings.modulus ? settings.modulus : declared_modulus();
    estimates_ = !modulus;
    if (modulus) require(*modulus > 0, "modulus", *modulus, "positive");
    if (settings.beta) require_between("beta", *settings.beta, 0, 4 * modulus.value_or(infinity<double>));
    modulus_ = static_cast<Scalar>(modulus.value_or(infinity<double>));
    const Scalar map_norm =
        std::hypot(spectral_norm<Scalar>(oracles_.x.map()), spectral_norm<Scalar>(oracles_.y.map()));
    longest_ = settings.beta ? static_cast<Scalar>(*settings.beta) : 1 / map_norm;
    keeps_beta_ = settings.beta && modulus;
  }

  Scalar modulus() const { return modulus_; }

  Scalar beta() const {
    const Scalar beta = keeps_beta_ ? longest_ : std::min(2 * modulus_, longest_);
    return is_finite(beta) ? beta : 1;
  }

  /// A step that shows the estimate of μ to be too large is taken again with a smaller one.
  bool step() {
    const Scalar before = modulus_;
    if (estimates_ && first_estimate_ == 0) make_first_estimate();
    from_ = w_;
    forces_.x = *oracles_.x.force(from_.x);
    forces_.y = *oracles_.y.force(from_.y);
    Scalar r_norm = descend();
    while (estimates_ && backtracks()) r_norm = descend();
    this->finish_step(!estimates_ || modulus_ > least_estimate(), r_norm);
    return modulus_ != before;
  }

  void restart() {
    if (!estimates_) return;
    modulus_ = infinity<Scalar>;
    first_estimate_ = 0;
  }

  void save_state(Vector<Scalar>& state) const {
    state.resize(w_.x.size() + w_.y.size() + w_.lambda.size());
    state << w_.x, w_.y, w_.lambda;
  }

  void load_state(const Vector<Scalar>& state) {
    w_.x = state.head(w_.x.size());
    w_.y = state.segment(w_.x.size(), w_.y.size());
    w_.lambda = state.tail(w_.lambda.size());
    oracles_.x.project(w_.x);
    oracles_.y.project(w_.y);
  }

  std::string_view name() const {
    return estimates_ ? "co-coercive descent, estimated modulus" : "co-coercive descent";
  }

  Result<Scalar> result(const Summary& summary) {
    return this->make_result(summary, "projection", "projection");
  }

 private:
  using ProblemState<P>::oracles_;
  using ProblemState<P>::w_;

  /// Sets w⁺, and returns ‖r‖.
  Scalar descend() {
    const Scalar beta = this->beta();
    oracles_.coupling(from_.x, from_.y, c_);
    u_ = from_.lambda - beta * c_;
    find_residual(oracles_.x, from_.x, forces_.x, beta, r_.x);
    find_residual(oracles_.y, from_.y, forces_.y, beta, r_.y);
    r_.lambda = beta * c_;

    multiply(oracles_.x.map(), r_.x, u_);
    multiply(oracles_.y.map(), r_.y, c_);
    u_ += c_;
    multiply_transpose(oracles_.x.map(), u_, d_.x);
    multiply_transpose(oracles_.y.map(), u_, d_.y);
    d_.x = r_.x + beta * beta * d_.x;
    d_.y = r_.y + beta * beta * d_.y;
    d_.lambda = r_.lambda - beta * u_;

    const Scalar kappa = 1 - beta / (4 * modulus_), r_norm = norm(r_);
    const Scalar rho = r_norm == 0 ? 0 : kappa * std::pow(r_norm / norm(d_), Scalar(2));
    w_.x = from_.x - gamma_ * rho * d_.x;
    w_.y = from_.y - gamma_ * rho * d_.y;
    w_.lambda = from_.lambda - gamma_ * rho * d_.lambda;
    oracles_.x.project(w_.x);
    oracles_.y.project(w_.y);
    return r_norm;
  }

  /// r = x − P[x − β(f(x) − Aᵀp)], with p in `u_`.
  template <AnyOracle S>
  void find_residual(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& force, Scalar beta,
                     Vector<Scalar>& r) {
    multiply_transpose(oracle.map(), u_, r);
    r = x - beta * (force - r);
    oracle.project(r);
    r = x - r;
  }

  static Scalar norm(const Point<Scalar>& w) {
    return std::hypot(safe_norm(w.x), safe_norm(w.y), safe_norm(w.lambda));
  }

  std::optional<double> declared_modulus() {
    auto& f = oracles_.x.f();
    auto& g = oracles_.y.f();
    if constexpr (requires { f.cocoercivity(), g.cocoercivity(); }) {
      return std::min(static_cast<double>(f.cocoercivity()), static_cast<double>(g.cocoercivity()));
    } else {
      return std::nullopt;
    }
  }

  void make_first_estimate() {
    const Scalar length = this->typical_length();
    const Scalar slope =
        std::max(typical_slope(oracles_.x, w_.x, length), typical_slope(oracles_.y, w_.y, length));
    modulus_ = first_estimate_ = slope > 0 ? 1 / slope : 1;
    reviews_ = steps_to_review_ = 0;
    least_secant_ = infinity<Scalar>;
  }

  Scalar least_estimate() const { return first_estimate_ * std::sqrt(epsilon<Scalar>); }

  /// The estimate falls whenever the secant of a step demands it. It may also rise, but only at a bounded
  /// number of reviews, ever farther apart.
  bool backtracks() {
    const Scalar secant = std::min(secant_modulus(oracles_.x, from_.x, forces_.x, w_.x),
                                   secant_modulus(oracles_.y, from_.y, forces_.y, w_.y));
    least_secant_ = std::min(least_secant_, secant);
    if (secant < modulus_ && modulus_ > least_estimate()) {
      modulus_ = std::max(std::clamp(secant, modulus_ / 4, modulus_ * Scalar(0.8)), least_estimate());
      return true;
    }
    if (reviews_ < 100 && ++steps_to_review_ > 5 * reviews_) {
      if (least_secant_ > 2 * modulus_ && 2 * modulus_ < longest_) modulus_ *= 2;
      ++reviews_;
      steps_to_review_ = 0;
      least_secant_ = infinity<Scalar>;
    }
    return false;
  }

  /// ΔfᵀΔx/‖Δf‖², or infinity where Δf is lost in rounding, or 0 where f is not finite.
  template <AnyOracle S>
  static Scalar secant_modulus(S& oracle, const Vector<Scalar>& from, const Vector<Scalar>& force,
                               const Vector<Scalar>& to) {
    const Vector<Scalar>& new_force = *oracle.force(to);
    const Scalar change = safe_norm(new_force - force);
    if (!detail::is_finite(change)) return 0;
    const Scalar noise = 1000 * epsilon<Scalar>;
    if (change <= noise * safe_norm(force) || safe_norm(to - from) <= noise * safe_norm(from))
      return infinity<Scalar>;
    return ((new_force - force) / change).dot(to - from) / change;
  }

  Scalar gamma_, modulus_ = 0, longest_ = 0, first_estimate_ = 0, least_secant_ = 0;
  Index reviews_ = 0, steps_to_review_ = 0;
  bool estimates_ = false, keeps_beta_ = false;
  Point<Scalar> from_, r_, d_, forces_;
  Vector<Scalar> c_, u_;
};

}  // namespace detail

/// Descent for co-coercive operators (Sun), with projections and operator values alone:
///
///     r  = (x − P_X[x − β(f(x) − Aᵀp)],  y − P_Y[y − β(g(y) − Bᵀp)],  βc),   p = λ − βc
///     d  = (r₁ + β²Aᵀu,  r₂ + β²Bᵀu,  r₃ − βu),                              u = Ar₁ + Br₂
///     w⁺ = P_W[w − γρd],                                                     ρ = (1 − β/4μ)‖r‖²/‖d‖²
///
/// The paper's stopping test is ‖r‖ ≤ ε.
template <AnyProblem P>
class CocoerciveDescent : public detail::Driver<detail::DescentState<P>> {
 public:
  explicit CocoerciveDescent(P problem, const DescentSettings& settings = {})
      : detail::Driver<detail::DescentState<P>>({std::move(problem), settings}, settings.acceleration) {}
};

}  // namespace splitvi

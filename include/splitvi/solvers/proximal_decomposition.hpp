#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "splitvi/parallel/threads.hpp"
#include "splitvi/solvers/detail/driver.hpp"
#include "splitvi/solvers/predictor.hpp"
#include "splitvi/solvers/problem_state.hpp"
#include "splitvi/subvi/automatic_sub_vi.hpp"

namespace splitvi {

/// How proximal decomposition gets w⁺ from the prediction w̃, with d = w − w̃ − ξ.
enum class Correction {
  projected,  ///< w⁺ = P[w − γα*d] in the norm of G. Only this one never calls an operator outside its set.
  relaxed,    ///< w⁺ = w − γα*d.
  unit,       ///< w⁺ = w̃ + ξ.
  none,       ///< w⁺ = w̃, with summable errors in place of the relative test.
};

template <Real Scalar = double>
struct ProximalSettings {
  /// Without it, a multiple of I from the slopes of the operators and the norms of the maps.
  std::optional<Penalty<Scalar>> H{};
  /// R − (2 + τ)AᵀHA ⪰ (τ/2)R must hold. Without it, about the least such multiple of I.
  std::optional<Penalty<Scalar>> R{};
  /// The same for y and B.
  std::optional<Penalty<Scalar>> S{};
  Correction correction = Correction::projected;
  /// The relaxation γ, in (0, 2).
  double gamma = 1.8;
  /// The bound ν of the relative error test, in (0, 1).
  double nu = 0.8;
  /// τ, in (0, 2).
  double tau = 0.1;
  /// The memory of Anderson acceleration, or 0 for the paper's plain iteration.
  Index acceleration = 0;
};

namespace detail {

/// Its current point is the prediction w̃, which lies in X × Y. The iterate w is `center()`.
template <AnyProblem P, class XPolicy, class YPolicy>
class DecompositionState : public ProblemState<P> {
  static_assert(!ProblemOracle<P>::XOracle::composite && !ProblemOracle<P>::YOracle::composite,
                "splitvi: ProximalDecomposition takes no Sum; give its second term a block of its own");

 public:
  using Scalar = typename P::Scalar;

  DecompositionState(P problem, XPolicy x_policy, YPolicy y_policy, ProximalSettings<Scalar> settings,
                     std::string_view name)
      : ProblemState<P>(std::move(problem)),
        settings_(std::move(settings)),
        name_(name),
        x_(oracles_.x, std::move(x_policy), static_cast<Scalar>(settings_.tau),
           static_cast<Scalar>(settings_.nu)),
        y_(oracles_.y, std::move(y_policy), static_cast<Scalar>(settings_.tau),
           static_cast<Scalar>(settings_.nu)),
        center_(w_),
        d_(w_),
        c_(w_.lambda),
        predicted_c_(w_.lambda),
        price_(w_.lambda) {
    require_between("gamma", settings_.gamma, 0, 2);
    require_between("nu", settings_.nu, 0, 1);
    require_between("tau", settings_.tau, 0, 2);
    if (settings_.correction == Correction::none && (x_.projects_once || y_.projects_once)) {
      reject("OneProjection needs a correction, as its errors are not summable");
    }
    choose_metrics();
  }

  const Point<Scalar>& center() const { return centered_ ? center_ : w_; }
  const Penalty<Scalar>& H() const { return H_; }
  const Penalty<Scalar>& R() const { return x_.R(); }
  const Penalty<Scalar>& S() const { return y_.R(); }

  /// φ and α* of the latest correction.
  Scalar phi() const { return phi_; }
  Scalar alpha() const { return alpha_; }

  bool step() {
    if (!std::exchange(centered_, true)) center_ = w_;
    const Scalar r = R().values()(0), s = S().values()(0);
    const bool sound = predict();
    d_.x = center_.x - w_.x;
    d_.y = center_.y - w_.y;
    d_.lambda = center_.lambda - w_.lambda;
    this->finish_step(sound, std::max({max_norm(d_.x), max_norm(d_.y), max_norm(d_.lambda)}));
    correct();
    return r != R().values()(0) || s != S().values()(0);
  }

  void restart() { centered_ = false; }

  /// G^½w, from the diagonal of G.
  void save_state(Vector<Scalar>& state) const {
    const Point<Scalar>& w = center();
    state.resize(w.x.size() + w.y.size() + w.lambda.size());
    state << w.x.cwiseProduct(root(R())), w.y.cwiseProduct(root(S())), w.lambda.cwiseQuotient(root(H_));
  }

  void load_state(const Vector<Scalar>& state) {
    center_.x = state.head(w_.x.size()).cwiseQuotient(root(R()));
    center_.y = state.segment(w_.x.size(), w_.y.size()).cwiseQuotient(root(S()));
    center_.lambda = state.tail(w_.lambda.size()).cwiseProduct(root(H_));
    if (settings_.correction == Correction::projected) project_center();
  }

  std::string_view name() const { return name_; }

  Result<Scalar> result(const Summary& summary) { return this->make_result(summary, x_.name(), y_.name()); }

 private:
  using ProblemState<P>::oracles_;
  using ProblemState<P>::w_;

  /// Below this many unknowns in either block, starting a thread costs more than it gains.
  static constexpr Index parallel_size = 2000;

  static auto root(const Penalty<Scalar>& penalty) { return penalty.diagonal().cwiseSqrt(); }

  void choose_metrics() {
    this->leave_singular_start();
    const Scalar length = this->typical_length();
    const Scalar x_slope = typical_slope(oracles_.x, w_.x, length),
                 y_slope = typical_slope(oracles_.y, w_.y, length);
    if (settings_.H) {
      H_ = *settings_.H;
    } else {
      const auto compliance = [](const auto& oracle, Scalar slope) {
        return slope > 0 ? std::pow(spectral_norm<Scalar>(oracle.map()), Scalar(2)) / slope : 0;
      };
      const Scalar total = compliance(oracles_.x, x_slope) + compliance(oracles_.y, y_slope);
      H_ = is_normal(total) ? Scalar(0.5) / total : 1;
    }
    H_.fit("H", oracles_.b.size());
    x_.choose_metric(oracles_.x, H_, "R", settings_.R, x_slope);
    y_.choose_metric(oracles_.y, H_, "S", settings_.S, y_slope);
  }

  /// Sets w̃ and ξ.
  bool predict() {
    oracles_.coupling(center_.x, center_.y, c_);
    H_.apply(c_, price_);
    price_ = center_.lambda - price_;

    const bool summable = settings_.correction == Correction::none;
    const Prediction<Scalar> shared{H_, price_, this->goal(),
                                    summable ? std::optional(this->inner_accuracy()) : std::nullopt};
    Scaling<Scalar>& scaling = this->accuracy_.scaling;
    bool x_sound = true, y_sound = true;
    Threads team;
    team.use_threads(std::min(w_.x.size(), w_.y.size()) >= parallel_size ? this->goal().options().threads
                                                                         : 1);
    team.for_each(2, [&](Index block, int /*thread*/) {
      if (block == 0) x_sound = x_.predict(oracles_.x, scaling.x, shared, center_.x, w_.x);
      if (block == 1) y_sound = y_.predict(oracles_.y, scaling.y, shared, center_.y, w_.y);
    });

    oracles_.coupling(w_.x, w_.y, predicted_c_);
    H_.apply(predicted_c_, price_);
    w_.lambda = center_.lambda - price_;
    return x_sound && y_sound;
  }

  /// Starts with w − w̃ in `d_`. As λ − λ̃ = Hc̃, the rows give φ the term (λ − λ̃)ᵀ(c − c̃ + c̃).
  void correct() {
    if (settings_.correction == Correction::none) {
      center_ = w_;
      return;
    }
    d_.x -= x_.xi;
    d_.y -= y_.xi;
    phi_ = d_.lambda.dot(c_) + x_.product(center_.x - w_.x, d_.x) + y_.product(center_.y - w_.y, d_.y);
    const Scalar d_square = d_.lambda.dot(predicted_c_) + x_.product(d_.x, d_.x) + y_.product(d_.y, d_.y);
    // α* > 1/2 in exact arithmetic. The floor matters only where rounding has taken over.
    alpha_ = d_square > 0 ? std::max(phi_ / d_square, Scalar(0.5)) : 1;
    const Scalar length =
        settings_.correction == Correction::unit ? 1 : static_cast<Scalar>(settings_.gamma) * alpha_;
    center_.x -= length * d_.x;
    center_.y -= length * d_.y;
    center_.lambda -= length * d_.lambda;
    if (settings_.correction == Correction::projected) project_center();
  }

  void project_center() {
    x_.project(oracles_.x, center_.x);
    y_.project(oracles_.y, center_.y);
  }

  ProximalSettings<Scalar> settings_;
  std::string_view name_;
  Penalty<Scalar> H_{1};
  Predictor<typename ProblemOracle<P>::XOracle, XPolicy> x_;
  Predictor<typename ProblemOracle<P>::YOracle, YPolicy> y_;
  Point<Scalar> center_, d_;
  Vector<Scalar> c_, predicted_c_, price_;
  Scalar phi_ = 0, alpha_ = 1;
  bool centered_ = false;
};

template <class T, class Scalar>
concept NotProximalSettings = !std::same_as<T, ProximalSettings<Scalar>>;

}  // namespace detail

/// Proximal decomposition (Li and Yuan). With p = λ − Hc, the two predictions are independent and may be
/// inexact:
///
///     x̃ solves the VI on X with f(x̃) − Aᵀp + R(x̃ − x + ξ_x),   ‖ξ_x‖²_R ≤ ν‖x − x̃‖²_{R − (2 + τ)AᵀHA}
///     ỹ solves the VI on Y with g(ỹ) − Bᵀp + S(ỹ − y + ξ_y),   likewise
///     λ̃ = λ − Hc̃
///
/// A `Correction` then gives w⁺. Large blocks are predicted on two threads at once, so f and g must then
/// share no state that they write. The paper's stopping test is ‖w − w̃‖∞ ≤ ε.
template <AnyProblem P, class XPolicy = AutomaticSubVi, class YPolicy = AutomaticSubVi>
class ProximalDecomposition : public detail::Driver<detail::DecompositionState<P, XPolicy, YPolicy>> {
 public:
  using Settings = ProximalSettings<typename P::Scalar>;

  explicit ProximalDecomposition(P problem, const Settings& settings = {})
      : ProximalDecomposition(std::move(problem), {}, {}, settings) {}

  ProximalDecomposition(P problem, XPolicy x_policy, YPolicy y_policy = {}, const Settings& settings = {})
      : ProximalDecomposition("proximal decomposition", std::move(problem), std::move(x_policy),
                              std::move(y_policy), settings) {}

 protected:
  ProximalDecomposition(std::string_view name, P&& problem, XPolicy&& x_policy, YPolicy&& y_policy,
                        const Settings& settings)
      : detail::Driver<detail::DecompositionState<P, XPolicy, YPolicy>>(
            {std::move(problem), std::move(x_policy), std::move(y_policy), settings, name},
            settings.acceleration) {}
};

template <AnyProblem P>
ProximalDecomposition(P, ProximalSettings<typename P::Scalar> = {}) -> ProximalDecomposition<P>;

template <AnyProblem P, detail::NotProximalSettings<typename P::Scalar> X, class Y = AutomaticSubVi>
ProximalDecomposition(P, X, Y = {}, ProximalSettings<typename P::Scalar> = {})
    -> ProximalDecomposition<P, X, Y>;

}  // namespace splitvi

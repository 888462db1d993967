#pragma once

#include <concepts>
#include <numbers>
#include <utility>

#include "splitvi/core/detail/naming.hpp"
#include "splitvi/penalties/self_adaptive_penalty.hpp"
#include "splitvi/solvers/splitting.hpp"

namespace splitvi {

struct MadmSettings {
  /// The step γ of the multipliers, in (0, (1 + √5)/2).
  double gamma = 1;
  /// The memory of Anderson acceleration, or 0 for the paper's plain iteration.
  Index acceleration = 0;
  /// The bound on Σ log(1 + η_k). The default lets a penalty cross the whole range of a double.
  double allowance_budget = 1500;
};

namespace detail {
template <class T>
concept NotSettings = !std::same_as<T, MadmSettings>;

template <class S>
concept PosesProblem = requires { typename S::ProblemType; };

template <class S>
struct ProblemOf {
  using Type = void;
  using YPolicy = void;
};

template <PosesProblem S>
struct ProblemOf<S> {
  using Type = typename S::ProblemType;
  using YPolicy = typename S::YPolicyType;
};
}  // namespace detail

/// Alternating directions with a variable penalty H (He, Wang and Yang):
///
///     x⁺ solves the sub-VI on X with f(·) − Aᵀ[λ − H(A· + By − b)]
///     y⁺ solves the sub-VI on Y with g(·) − Bᵀ[λ − H(Ax⁺ + B· − b)]
///     λ⁺ = λ − γHc⁺
///     H/(1 + η_k) ⪯ H⁺ ⪯ (1 + η_k)H
///
/// The paper's stopping test is ‖e(w)‖∞ ≤ ε.
///
/// It takes a model's `Splitting`, or a `Problem` with two_block_splitting.hpp:
/// `Madm{problem, rule, x_policy, y_policy, settings}`, where all but the problem may be left out.
template <Splitting S, PenaltyRule<typename S::Scalar> Rule = SelfAdaptivePenalty>
class Madm {
 public:
  using Scalar = typename S::Scalar;

  explicit Madm(S splitting, Rule rule = {}, const MadmSettings& settings = {})
      : Madm(std::in_place, std::move(rule), settings, std::move(splitting)) {}

  template <std::same_as<typename detail::ProblemOf<S>::Type> P>
  explicit Madm(P problem, Rule rule = {}, const MadmSettings& settings = {})
      : Madm(std::in_place, std::move(rule), settings, std::move(problem)) {}

  template <std::same_as<typename detail::ProblemOf<S>::Type> P, detail::NotSettings X,
            detail::NotSettings Y = typename detail::ProblemOf<S>::YPolicy>
  Madm(P problem, Rule rule, X x_policy, Y y_policy = {}, const MadmSettings& settings = {})
      : Madm(std::in_place, std::move(rule), settings, std::move(problem), std::move(x_policy),
             std::move(y_policy)) {}

  /// Iterates from where the solver stands: a second call goes on as if the first had not stopped.
  template <class O = Silent>
    requires(detail::is_observer<O, S>())
  auto solve(const Options& options = {}, O&& observer = {}) {
    return solve(Goal{options, default_relative_tolerance()}, observer);
  }

  /// The same toward a goal whose clock already runs, so that a model's set-up counts against the time limit.
  template <std::same_as<Goal> G, class O = Silent>
    requires(detail::is_observer<O, S>())
  auto solve(const G& goal, O&& observer = {}) {
    const auto take_step = [this] { step(); };
    const auto paper_test = [this](const Check& check) {
      return tests_change_ ? check.paper_residual : check.residual;
    };
    auto result = splitting_.result(detail::iterate(splitting_, take_step, goal, observer, paper_test));
    if constexpr (std::same_as<decltype(result), Result<Scalar>>) {
      const auto method =
          detail::join(tests_change_ ? "ADM, " : "MADM, ", detail::name_of(control_.rule()), " penalty");
      result.method = detail::describe(method, accelerator_.memory(), result.method);
    }
    return result;
  }

  /// The next solve starts from this point, whose empty parts stay as they are. A `Result` is such a point.
  void warm_start(const Point<Scalar>& start)
    requires detail::PosesProblem<S>
  {
    if (splitting_.warm_start(start)) restart();
  }

  /// Keeps the point, the penalties and any factorisation.
  void update_b(const Dense auto& b)
    requires detail::PosesProblem<S>
  {
    splitting_.update_b(b);
    restart();
  }

  /// Takes a number for βI, or any `Penalty`.
  template <class H>
    requires requires(S& splitting, H penalty) { splitting.set_penalty(std::move(penalty)); }
  void set_penalty(H penalty) {
    splitting_.set_penalty(std::move(penalty));
    restart();
  }

  /// Starts the allowances and the acceleration again, after a change to the splitting.
  void restart() {
    control_.reset(splitting_.blocks());
    accelerator_.reset();
  }

  S& splitting() { return splitting_; }
  const S& splitting() const { return splitting_; }

  /// η_k of the latest iteration.
  Scalar allowance() const { return control_.allowance(); }

 protected:
  void use_test_of_he_and_yang() { tests_change_ = true; }

 private:
  /// Builds the splitting in place from its `parts`.
  template <class... Parts>
  Madm(std::in_place_t /*tag*/, Rule rule, const MadmSettings& settings, Parts&&... parts)
      : splitting_(std::forward<Parts>(parts)...),
        control_(std::move(rule), settings.allowance_budget),
        accelerator_(settings.acceleration),
        gamma_(static_cast<Scalar>(settings.gamma)) {
    detail::require_between("gamma", settings.gamma, 0, std::numbers::phi);
    detail::require(Accelerable<S> || settings.acceleration == 0, "acceleration", settings.acceleration,
                    "0 for a splitting without save_state and load_state");
    restart();
  }

  static constexpr double default_relative_tolerance() {
    if constexpr (requires { S::default_tolerance; }) {
      return S::default_tolerance;
    } else {
      return default_tolerance<Scalar>;
    }
  }

  void step() {
    if constexpr (Polishable<S>) {
      if (splitting_.polish()) return;
      if constexpr (requires { splitting_.starts_afresh(); }) {
        if (splitting_.starts_afresh()) restart();
      }
    }
    control_.advance();
    if constexpr (Accelerable<S>) accelerator_.before_step(splitting_, control_.allowance() > 0);
    bool penalty_changed = false;
    if constexpr (FusedSplitting<S>) {
      penalty_changed = splitting_.sweep(gamma_, control_);
    } else {
      splitting_.solve_x();
      splitting_.solve_y();
      splitting_.update_multipliers(gamma_);
      penalty_changed = control_.due() && splitting_.adapt_penalties(control_);
    }
    if (penalty_changed) accelerator_.reset();
  }

  S splitting_;
  PenaltyControl<Scalar, Rule> control_;
  detail::Accelerator<Scalar> accelerator_;
  Scalar gamma_;
  bool tests_change_ = false;
};

}  // namespace splitvi

#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "splitvi/solvers/proximal_decomposition.hpp"

namespace splitvi {

struct ChenTeboulleSettings {
  /// β, below 1/(2 max(‖A‖, ‖B‖)). Without it, 0.95 of that, from estimates of the norms.
  std::optional<double> beta{};
  /// The memory of Anderson acceleration, or 0 for the paper's plain iteration.
  Index acceleration = 0;
};

/// The method of Chen and Teboulle: proximal decomposition with H = βI, R = S = I/β and no correction. Its
/// paper has B = −I and b = 0. An iterative policy makes it the inexact method, with summable errors, unless
/// that policy is `exact`.
template <AnyProblem P, class XPolicy = AutomaticSubVi, class YPolicy = AutomaticSubVi>
class ChenTeboulle : public ProximalDecomposition<P, XPolicy, YPolicy> {
 public:
  explicit ChenTeboulle(P problem, const ChenTeboulleSettings& settings = {})
      : ChenTeboulle(std::move(problem), {}, {}, settings) {}

  ChenTeboulle(P problem, XPolicy x_policy, YPolicy y_policy = {}, const ChenTeboulleSettings& settings = {})
      : ChenTeboulle(configure(problem, settings), std::move(problem), std::move(x_policy),
                     std::move(y_policy)) {}

 private:
  using Base = ProximalDecomposition<P, XPolicy, YPolicy>;
  using Scalar = typename P::Scalar;

  ChenTeboulle(const typename Base::Settings& settings, P&& problem, XPolicy&& x_policy, YPolicy&& y_policy)
      : Base("Chen-Teboulle", std::move(problem), std::move(x_policy), std::move(y_policy), settings) {}

  static typename Base::Settings configure(const P& problem, const ChenTeboulleSettings& settings) {
    const auto norm = static_cast<double>(std::max(detail::spectral_norm<Scalar>(problem.x_block().map),
                                                   detail::spectral_norm<Scalar>(problem.y_block().map)));
    if (settings.beta) detail::require_between("beta", *settings.beta, 0, 0.5 / norm);
    const auto beta = static_cast<Scalar>(settings.beta.value_or(norm > 0 ? 0.475 / norm : 1));
    return {.H = beta,
            .R = 1 / beta,
            .S = 1 / beta,
            .correction = Correction::none,
            .acceleration = settings.acceleration};
  }
};

template <AnyProblem P>
ChenTeboulle(P, ChenTeboulleSettings = {}) -> ChenTeboulle<P>;

template <AnyProblem P, class X, class Y = AutomaticSubVi>
  requires(!std::same_as<X, ChenTeboulleSettings>)
ChenTeboulle(P, X, Y = {}, ChenTeboulleSettings = {}) -> ChenTeboulle<P, X, Y>;

}  // namespace splitvi

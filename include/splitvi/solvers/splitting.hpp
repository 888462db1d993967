// The policy interface of `Madm` and `Adm`.
#pragma once

#include <concepts>

#include "splitvi/core/iterate.hpp"
#include "splitvi/penalties/fixed_penalty.hpp"
#include "splitvi/solvers/detail/accelerator.hpp"

namespace splitvi {
namespace detail {
template <class S>
using AnyControl = PenaltyControl<typename S::Scalar, FixedPenalty>;
}  // namespace detail

/// The four steps of an iteration, one call each. `adapt_penalties` takes any `PenaltyControl`, replaces each
/// β_i by `control.next(...)`, and returns whether one changed. It is called only when the control is due.
template <class S>
concept StepwiseSplitting = requires(S& splitting, typename S::Scalar gamma, detail::AnyControl<S>& control) {
  splitting.solve_x();
  splitting.solve_y();
  splitting.update_multipliers(gamma);
  { splitting.adapt_penalties(control) } -> std::same_as<bool>;
};

/// The same four steps in one call, which returns whether a penalty may have changed.
template <class S>
concept FusedSplitting = requires(S& splitting, typename S::Scalar gamma, detail::AnyControl<S>& control) {
  { splitting.sweep(gamma, control) } -> std::same_as<bool>;
};

/// A problem, its iterate and its penalties, with the means to take the steps of alternating directions.
/// `blocks()` counts the penalties, and `result(summary)` builds the result from the kept point. Its check
/// reports ‖c⁺‖² + ‖B(y − y⁺)‖² as `paper_residual`, which only `Adm` reads.
///
/// Optional: `default_tolerance`, a static relative tolerance in place of the scalar type's.
template <class S>
concept Splitting = Real<typename S::Scalar> && Iterate<S> && (StepwiseSplitting<S> || FusedSplitting<S>) &&
                    requires(S& splitting, const Summary& summary) {
                      { splitting.blocks() } -> std::convertible_to<Index>;
                      splitting.result(summary);
                    };

/// A splitting that can be accelerated. `save_state` sizes and fills a vector with what determines the next
/// iteration, weighted so that the iteration is nonexpansive in the 2-norm: (H^½ By, H^-½ λ) in general.
template <class S>
concept Accelerable = detail::SavesState<S, typename S::Scalar>;

/// `polish()` may spend an iteration on a side point, which leaves the iterate and the penalties alone and is
/// returned only if it checks better. It says whether it did. If it may also move the iterate, then
/// `starts_afresh()` says that it has, and the allowances and the acceleration start again.
template <class S>
concept Polishable = requires(S& splitting) {
  { splitting.polish() } -> std::same_as<bool>;
};

}  // namespace splitvi

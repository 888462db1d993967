#pragma once

#include <algorithm>
#include <concepts>
#include <limits>

#include "splitvi/maps/identity.hpp"
#include "splitvi/subvi/direct_sub_vi.hpp"
#include "splitvi/subvi/newton_sub_vi.hpp"
#include "splitvi/subvi/resolvent_sub_vi.hpp"

namespace splitvi {
namespace detail {

/// Takes a closed form where there is one. Otherwise it takes projection steps until they have cost about as
/// much as factorising would have, and factorises from then on.
template <Real Scalar, class Factorising>
class EscalatingSolver {
 public:
  EscalatingSolver(const std::invocable auto& make_factorising, bool exact)
      : closed_form_(1, exact), projection_(most_steps, exact), factorising_(make_factorising()) {}

  std::string_view name() const {
    return closed_ ? "resolvent" : escalated_ ? Factorising::name : ProjectionSolver<Scalar>::name;
  }

  Index effort() const { return closed_ || escalated_ ? 0 : projection_.effort(); }
  bool closed_form() const { return closed_; }

  void ration(Index steps) { ration_ = steps; }

  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    if constexpr (HasResolvent<typename Sub::OperatorType, Scalar>) {
      closed_ = closed_form_.try_closed_form(sub_vi, x);
      if (closed_) return true;
    }
    if (ration_ > 0 && !escalated_) return projection_.solve(sub_vi, x, std::min<Index>(ration_, 1000));
    const Index left = budget(sub_vi) - spent_;
    if (!escalated_ && left > 0) {
      const bool sound = projection_.solve(sub_vi, x, std::min<Index>(left, most_steps));
      spent_ += projection_.effort();
      if (sound || left > most_steps) return sound;
    }
    escalated_ = true;
    return factorising_.solve(sub_vi, x);
  }

 private:
  /// In one sub-VI, as in `ProjectionSubVi`.
  static constexpr Index most_steps = 1000;

  /// Up to these sizes, factorising costs no more than a few projection steps.
  static constexpr Index small_with_jacobian = 40, small_by_differences = 8;
  /// A sparse factorisation's cost is unknown before its analysis, so one figure stands for all.
  static constexpr Index sparse_budget = 300;
  /// Beyond this order a dense LU takes many seconds, and its matrices 400 MB.
  static constexpr Index largest_dense = 4000;

  /// In projection steps.
  template <AnySubVi Sub>
  static Index budget(const Sub& sub_vi) {
    const Index size = sub_vi.size();
    constexpr bool has_jacobian = HasJacobian<typename Sub::OperatorType, Scalar>;
    if (size <= (has_jacobian ? small_with_jacobian : small_by_differences)) return 0;
    if (NewtonSystem<Scalar, SparseSubVi<Sub>>::is_sparse(sub_vi)) return sparse_budget;
    return size > largest_dense ? std::numeric_limits<Index>::max() : (has_jacobian ? 2 : 4) * size;
  }

  ResolventSolver<Scalar> closed_form_;
  ProjectionSolver<Scalar> projection_;
  Factorising factorising_;
  Index spent_ = 0, ration_ = 0;
  bool closed_ = false, escalated_ = false;
};

}  // namespace detail

/// Chooses from what the block offers: a resolvent for a set-valued operator or a closed form; a direct solve
/// or Newton's method for a small block; and projection steps for a large one, until factorising looks
/// cheaper.
struct AutomaticSubVi {
  /// Solve to rounding, whatever accuracy is asked for.
  bool exact = false;

  template <AnySubVi Sub>
  auto prepare(Index size) const {
    const auto escalating = [&](const auto& policy) {
      const auto make = [&] { return policy.template prepare<Sub>(size); };
      return detail::EscalatingSolver<typename Sub::Scalar, decltype(make())>(make, exact);
    };
    constexpr bool is_slack = Sub::Oracle::zero && std::derived_from<typename Sub::MapType, StackedIdentity>;
    if constexpr (!Sub::Oracle::callable || is_slack ||
                  std::same_as<typename Sub::OperatorType, detail::Nothing>) {
      return ResolventSubVi{.exact = exact}.prepare<Sub>(size);
    } else if constexpr (detail::LinearSubVi<Sub>) {
      return escalating(DirectSubVi{.exact = exact});
    } else {
      return escalating(NewtonSubVi{.exact = exact});
    }
  }
};

}  // namespace splitvi

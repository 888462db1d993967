// The problem that a sub-VI policy solves, and what a policy must offer.
#pragma once

#include <concepts>
#include <string_view>
#include <utility>

#include "splitvi/accuracy/slopes.hpp"
#include "splitvi/core/detail/block_oracle.hpp"
#include "splitvi/core/detail/naming.hpp"
#include "splitvi/core/goal.hpp"
#include "splitvi/penalties/detail/metric.hpp"

namespace splitvi {
namespace detail {

/// Accepts an error with |a_j·error_j| ≤ bound, for the unknowns' units a.
template <Real Scalar>
struct ErrorBound {
  Scalar bound = 0;
  const Vector<Scalar>* units = nullptr;

  bool operator()(const Vector<Scalar>& /*x*/, const Vector<Scalar>& error) const {
    return max_norm(units->cwiseProduct(error)) <= bound;
  }
};

}  // namespace detail

/// Find x ∈ X with (x' − x)ᵀF(x) ≥ 0 for all x' ∈ X, where F(x) = f(x) + Qx − v.
///
/// Q = AᵀHA + diag(σ) under alternating directions, and Q = R or S under proximal decomposition. This is a
/// view that lives for one call of a policy.
template <detail::AnyOracle S, LinearMap<typename S::Scalar> A,
          class Test = detail::ErrorBound<typename S::Scalar>>
class SubVi {
 public:
  using Scalar = typename S::Scalar;
  using Oracle = S;
  using Side = Oracle;  ///< Its earlier name.
  using OperatorType = typename S::OperatorType;
  using SetType = typename S::SetType;
  using MapType = A;

  SubVi(S& oracle, detail::Slopes<Scalar>& slopes, const A& map, const Penalty<Scalar>& penalty,
        detail::Metric<Scalar>& metric, const Vector<Scalar>& target, Test test, const Goal& goal)
      : oracle_(oracle),
        slopes_(slopes),
        map_(map),
        penalty_(penalty),
        metric_(metric),
        target_(target),
        test_(test),
        goal_(goal) {}

  Index size() const { return oracle_.size(); }
  OperatorType& f() const { return oracle_.f(); }
  SetType& set() const { return oracle_.set(); }
  const A& map() const { return map_; }
  const Penalty<Scalar>& penalty() const { return penalty_; }

  /// v.
  const Vector<Scalar>& target() const { return target_; }

  /// value = F(x).
  void evaluate(const Vector<Scalar>& x, Vector<Scalar>& value) const
    requires(S::callable)
  {
    apply_metric(x, value);
    const Vector<Scalar>& force = *oracle_.force(x);
    for (Index j = 0; j < value.size(); ++j) value(j) += force(j) - target_(j);
  }

  void project(Vector<Scalar>& x) const { oracle_.project(x); }

  /// out = Qx.
  void apply_metric(const Vector<Scalar>& x, Vector<Scalar>& out) const {
    metric_.apply(map_, penalty_, x, out);
  }

  /// Whether x is accurate enough, given an `error` in F(x) + N_X(x). If x = P_X[z], then F(x) + (z − x)/t is
  /// one for any t > 0. A policy that never asks is taken to be exact.
  bool accepts(const Vector<Scalar>& x, const Vector<Scalar>& error) const { return test_(x, error); }

  /// A long solve should give up when this turns true.
  bool out_of_time() const { return goal_.out_of_time(); }

  /// The library's own policies reach further in.
  detail::Deadline deadline() const { return goal_.deadline(); }
  S& oracle() const { return oracle_; }
  S& side() const { return oracle_; }  ///< Its earlier name.
  detail::Slopes<Scalar>& slopes() const { return slopes_; }
  const detail::Metric<Scalar>& metric() const { return metric_; }

 private:
  S& oracle_;
  detail::Slopes<Scalar>& slopes_;
  const A& map_;
  const Penalty<Scalar>& penalty_;
  detail::Metric<Scalar>& metric_;
  const Vector<Scalar>& target_;
  Test test_;
  const Goal& goal_;
};

template <class T>
concept AnySubVi = requires(const T& sub_vi) {
  sub_vi.metric();
  sub_vi.target();
};

namespace detail {
template <class T, class Sub>
concept Solves =
    requires(T& worker, const Sub& sub_vi, Vector<typename Sub::Scalar>& x) { worker.solve(sub_vi, x); };

template <class T, class Sub>
concept Prepares = requires(const T& policy, Index size) {
  { policy.template prepare<Sub>(size) } -> Solves<Sub>;
};
}  // namespace detail

/// `policy.solve(sub_vi, x)` moves x from a warm start to the solution. It returns nothing, or false if it
/// failed.
///
/// Optional: `penalty_changed(sub_vi)`, called before the first solve and after each change of Q; and `name`.
/// A policy whose workspace depends on the problem's types has `prepare<SubVi>(size)`, which returns such an
/// object.
template <class T, class Sub>
concept SubViPolicy = detail::Solves<T, Sub> || detail::Prepares<T, Sub>;

namespace detail {

/// A policy at work on one block.
template <class Policy, AnySubVi Sub>
class SubViSolver {
  static_assert(SubViPolicy<Policy, Sub>, "splitvi: a sub-VI policy needs a member solve(sub_vi, x)");
  using Scalar = typename Sub::Scalar;

  static auto make_worker(Policy policy, [[maybe_unused]] Index size) {
    if constexpr (Prepares<Policy, Sub>) {
      return policy.template prepare<Sub>(size);
    } else {
      return policy;
    }
  }

 public:
  SubViSolver(Policy policy, Index size) : worker_(make_worker(std::move(policy), size)) {}

  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    if (x.size() == 0) return true;
    if constexpr (requires { worker_.penalty_changed(sub_vi); }) {
      if (version_ != sub_vi.metric().version()) worker_.penalty_changed(sub_vi);
      version_ = sub_vi.metric().version();
    }
    bool sound = true;
    if constexpr (std::is_void_v<decltype(worker_.solve(sub_vi, x))>) {
      worker_.solve(sub_vi, x);
    } else {
      sound = worker_.solve(sub_vi, x);
    }
    require_size("the sub-VI's solution", x.size(), sub_vi.size());
    return sound;
  }

  std::string_view name() const { return name_of(worker_); }

  /// Holds each solve to so many first-order iterations, with no factorisation. 0 lifts that.
  void ration([[maybe_unused]] Index steps) {
    if constexpr (requires { worker_.ration(steps); }) worker_.ration(steps);
  }

  /// Whether the latest solve was one resolvent or projection.
  bool closed_form() const {
    if constexpr (requires { worker_.closed_form(); }) {
      return worker_.closed_form();
    } else {
      return false;
    }
  }

  /// The first-order iterations of the latest solve, whose number grows with the penalty.
  Index effort() const {
    if constexpr (requires { worker_.effort(); }) {
      return worker_.effort();
    } else {
      return 0;
    }
  }

 private:
  decltype(make_worker(std::declval<Policy>(), 0)) worker_;
  Index version_ = -1;
};

/// The margin over rounding that is granted where a factorisation makes no more progress.
template <Real Scalar>
inline constexpr Scalar stalled_rounding = 1000;

/// Whether an error is as small as rounding lets it be, where F has the given slope.
template <AnySubVi Sub, Real Scalar>
bool is_rounding(const Sub& sub_vi, const Vector<Scalar>& x, Scalar error, Scalar slope, Scalar margin = 2) {
  return error <= margin * epsilon<Scalar> * (max_norm(sub_vi.target()) + slope * max_norm(x));
}

/// The same for each unknown, where `roots` are the square roots of F's slopes.
template <AnySubVi Sub, Real Scalar>
bool is_rounding(const Sub& sub_vi, const Vector<Scalar>& x, const Vector<Scalar>& error,
                 const Vector<Scalar>& roots, Scalar margin = 2) {
  const Scalar size = max_norm(roots.cwiseProduct(x)) + max_norm(sub_vi.target().cwiseQuotient(roots));
  return max_norm(error.cwiseQuotient(roots)) <= margin * epsilon<Scalar> * size;
}

}  // namespace detail
}  // namespace splitvi

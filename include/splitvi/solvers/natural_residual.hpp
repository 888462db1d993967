#pragma once

#include <utility>

#include "splitvi/core/detail/block_oracle.hpp"
#include "splitvi/core/result.hpp"

namespace splitvi {
namespace detail {

template <AnyOracle S, Real Scalar>
Vector<Scalar> block_residual(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& lambda) {
  static_assert(S::callable || S::resolves_on_set,
                "splitvi: natural_residual needs a call f(x), or a resolvent that the set does not disturb");
  Vector<Scalar> moved(x.size());
  multiply_transpose(oracle.map(), lambda, moved);
  moved += x;
  if constexpr (S::callable) {
    moved -= *oracle.force(x);
    oracle.backward(moved, Vector<Scalar>::Ones(x.size()));
  } else {
    oracle.try_resolvent(moved, Scalar(1));
  }
  return x - moved;
}

}  // namespace detail

/// e(w) = (x − P_X[x − (f(x) − Aᵀλ)], y − P_Y[y − (g(y) − Bᵀλ)], Ax + By − b), which is zero exactly at a
/// solution. For an operator with a resolvent alone, the first part is x − P_X[(I + f)⁻¹(x + Aᵀλ)].
template <AnyProblem P>
Point<typename P::Scalar> natural_residual(P problem, const Point<typename P::Scalar>& w) {
  detail::ProblemOracle<P> oracles(std::move(problem));
  detail::require_size("x", w.x.size(), oracles.x.size());
  detail::require_size("y", w.y.size(), oracles.y.size());
  detail::require_size("lambda", w.lambda.size(), oracles.b.size());
  Point<typename P::Scalar> e{detail::block_residual(oracles.x, w.x, w.lambda),
                              detail::block_residual(oracles.y, w.y, w.lambda), oracles.b};
  oracles.coupling(w.x, w.y, e.lambda);
  return e;
}

}  // namespace splitvi

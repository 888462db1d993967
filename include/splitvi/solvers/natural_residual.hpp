#pragma once

#include <utility>

#include "splitvi/core/result.hpp"
#include "splitvi/core/side.hpp"

namespace splitvi {
namespace detail {

template <AnySide S, Real Scalar>
Vector<Scalar> block_residual(S& side, const Vector<Scalar>& x, const Vector<Scalar>& lambda) {
  static_assert(S::callable || S::resolves_on_set,
                "splitvi: natural_residual needs a call f(x), or a resolvent that the set does not disturb");
  Vector<Scalar> moved(x.size());
  multiply_transpose(side.map(), lambda, moved);
  moved += x;
  if constexpr (S::callable) {
    moved -= *side.force(x);
    side.backward(moved, Vector<Scalar>::Ones(x.size()));
  } else {
    side.try_resolvent(moved, Scalar(1));
  }
  return x - moved;
}

}  // namespace detail

/// e(w) = (x − P_X[x − (f(x) − Aᵀλ)], y − P_Y[y − (g(y) − Bᵀλ)], Ax + By − b), which is zero exactly at a
/// solution. For an operator with a resolvent alone, the first part is x − P_X[(I + f)⁻¹(x + Aᵀλ)].
template <AnyProblem P>
Point<typename P::Scalar> natural_residual(P problem, const Point<typename P::Scalar>& w) {
  detail::Sides<P> sides(std::move(problem));
  detail::require_size("x", w.x.size(), sides.x.size());
  detail::require_size("y", w.y.size(), sides.y.size());
  detail::require_size("lambda", w.lambda.size(), sides.b.size());
  Point<typename P::Scalar> e{detail::block_residual(sides.x, w.x, w.lambda),
                              detail::block_residual(sides.y, w.y, w.lambda), sides.b};
  sides.coupling(w.x, w.y, e.lambda);
  return e;
}

}  // namespace splitvi

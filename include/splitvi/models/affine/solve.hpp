// One call for each kind of affine problem, with or without `Settings`. Set-up counts against the time limit.
#pragma once

#include "splitvi/models/affine/solver.hpp"

namespace splitvi::affine {

/// The vector type that goes with a matrix.
template <AnyMatrix T>
using VectorFor = Vector<typename T::Scalar>;

/// An observer of the solver that goes with a matrix.
template <class O, class T>
concept ObserverFor = Observer<O, typename Solver<typename T::Scalar>::State>;

/// Finds x with l ≤ Ax ≤ u and (x' − x)ᵀ(Mx + q) ≥ 0 for all such x'. M + Mᵀ must be positive semidefinite.
template <AnyMatrix T, MatrixOf<typename T::Scalar> Map, ObserverFor<T> O = Silent>
auto solve(const T& M, const VectorFor<T>& q, const Map& A, const VectorFor<T>& l, const VectorFor<T>& u,
           const Settings& settings, const Options& options, O&& observer = {}) {
  using Chosen = Solver<typename T::Scalar>;
  const Goal goal{options, Chosen::default_tolerance};
  return Chosen(M, q, A, l, u, settings).solve(goal, observer);
}

template <AnyMatrix T, MatrixOf<typename T::Scalar> Map, ObserverFor<T> O = Silent>
auto solve(const T& M, const VectorFor<T>& q, const Map& A, const VectorFor<T>& l, const VectorFor<T>& u,
           const Options& options = {}, O&& observer = {}) {
  return affine::solve(M, q, A, l, u, Settings{}, options, observer);
}

/// Minimises xᵀPx/2 + qᵀx subject to l ≤ Ax ≤ u. Only the symmetric part of P counts, and it must be positive
/// semidefinite. Messages call it M.
template <AnyMatrix T, MatrixOf<typename T::Scalar> Map, ObserverFor<T> O = Silent>
auto solve_quadratic_program(const T& P, const VectorFor<T>& q, const Map& A, const VectorFor<T>& l,
                             const VectorFor<T>& u, const Settings& settings, const Options& options,
                             O&& observer = {}) {
  using Chosen = Solver<typename T::Scalar>;
  const Goal goal{options, Chosen::default_tolerance};
  const auto whole = detail::affine::read_operator<typename T::Scalar>(P, settings.triangle);
  return Chosen(detail::affine::symmetric_part(whole), q, A, l, u, settings).solve(goal, observer);
}

template <AnyMatrix T, MatrixOf<typename T::Scalar> Map, ObserverFor<T> O = Silent>
auto solve_quadratic_program(const T& P, const VectorFor<T>& q, const Map& A, const VectorFor<T>& l,
                             const VectorFor<T>& u, const Options& options = {}, O&& observer = {}) {
  return affine::solve_quadratic_program(P, q, A, l, u, Settings{}, options, observer);
}

/// Finds x ≥ 0 with Mx + q ≥ 0 and xᵀ(Mx + q) = 0. The result's `lambda` is Mx + q.
template <AnyMatrix T, ObserverFor<T> O = Silent>
auto solve_complementarity(const T& M, const VectorFor<T>& q, const Settings& settings,
                           const Options& options, O&& observer = {}) {
  using Scalar = typename T::Scalar;
  const Index n = M.cols();
  return affine::solve(M, q, detail::affine::sparse_identity<Scalar>(n), Vector<Scalar>::Zero(n),
                       Vector<Scalar>::Constant(n, detail::infinity<Scalar>), settings, options, observer);
}

template <AnyMatrix T, ObserverFor<T> O = Silent>
auto solve_complementarity(const T& M, const VectorFor<T>& q, const Options& options = {},
                           O&& observer = {}) {
  return affine::solve_complementarity(M, q, Settings{}, options, observer);
}

}  // namespace splitvi::affine

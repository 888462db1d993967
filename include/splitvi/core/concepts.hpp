// What a user's operator, set and map must offer, and what they may.
#pragma once

#include <Eigen/SparseCore>
#include <concepts>
#include <optional>

#include "splitvi/core/detail/require.hpp"

namespace splitvi {
namespace detail {
template <class Derived>
void as_sparse(const Eigen::SparseMatrixBase<Derived>&);
}  // namespace detail

/// A sparse Eigen matrix, view or expression.
template <class T>
concept Sparse = requires(const T& value) { detail::as_sparse(value); };

template <class T>
concept EigenMatrix = Dense<T> || Sparse<T>;

/// An operator, set or map part that knows its dimension.
template <class T>
concept Sized = requires(const T& part) {
  { part.size() } -> std::convertible_to<Index>;
};

/// An operator or a set that acts on each coordinate alone says `static constexpr bool separable = true`.
template <class T>
concept Separable = T::separable;

// --- Operators ---

namespace detail {
template <class T, class V>
concept Fills = requires(T& f, const V& x, V& value) { f(x, value); };

template <class T, class V>
concept Returns = requires(T& f, const V& x) {
  { f(x) } -> Dense;
};
}  // namespace detail

/// `f(x, value)` fills a vector of the right size, or `f(x)` returns one.
template <class T, class Scalar>
concept CallableOperator = detail::Fills<T, Vector<Scalar>> || detail::Returns<T, Vector<Scalar>>;

/// `f.resolvent(x, t)` replaces x by (I + t·f)⁻¹x. A set-valued operator offers this and no call.
template <class T, class Scalar>
concept HasResolvent = requires(T& f, Vector<Scalar>& x, Scalar step) {
  { f.resolvent(x, step) } -> std::same_as<void>;
};

/// The same with a step for each coordinate: (I + diag(t)·f)⁻¹x.
template <class T, class Scalar>
concept HasDiagonalResolvent = requires(T& f, Vector<Scalar>& x, const Vector<Scalar>& steps) {
  { f.diagonal_resolvent(x, steps) } -> std::same_as<void>;
};

namespace detail {

/// f + g, as a `Sum` is. `forward(x, value)` evaluates f, and `backward(x, steps)` applies the resolvent of
/// g. The steps are all alike unless it says `separable_backward`.
template <class T, class Scalar>
concept Composite = requires(T& sum, Vector<Scalar>& x) {
  sum.forward(x, x);
  sum.backward(x, x);
};

template <class T, class Scalar>
concept SetValued = HasResolvent<T, Scalar> && !CallableOperator<T, Scalar>;

template <class T, class Scalar>
concept SeparableResolvent = Separable<T> && HasDiagonalResolvent<T, Scalar>;

/// Whether the half of an operator that is not called acts on each coordinate alone.
template <class T, class Scalar>
constexpr bool separates_backward() {
  if constexpr (Composite<T, Scalar>) return T::separable_backward;
  return CallableOperator<T, Scalar> || SeparableResolvent<T, Scalar>;
}

}  // namespace detail

/// A monotone operator. It may also have `jacobian(x)` and `cocoercivity()`.
template <class T, class Scalar>
concept Operator = CallableOperator<T, Scalar> || HasResolvent<T, Scalar> || detail::Composite<T, Scalar>;

/// `f.jacobian(x)` returns a dense or sparse matrix.
template <class T, class Scalar>
concept HasJacobian = requires(T& f, const Vector<Scalar>& x) {
  { f.jacobian(x) } -> EigenMatrix;
};

/// An operator whose Jacobian is constant says `static constexpr bool affine = true`.
template <class T, class Scalar>
concept Affine = HasJacobian<T, Scalar> && T::affine;

// --- Sets ---

namespace detail {
template <class T>
concept VoidOrDense = std::is_void_v<T> || Dense<T>;

template <class T, class V>
concept ProjectsByMember = requires(T& set, V& x) {
  { set.project(x) } -> VoidOrDense;
};

template <class T, class V>
concept ProjectsByCall = requires(T& set, V& x) {
  { set(x) } -> VoidOrDense;
};
}  // namespace detail

/// A closed convex set. `set.project(x)` or `set(x)` overwrites x with its projection, or returns that.
template <class T, class Scalar>
concept Set = detail::ProjectsByMember<T, Vector<Scalar>> || detail::ProjectsByCall<T, Vector<Scalar>>;

/// `set.support(d)` is the supremum of dᵀx over the set, which may be infinite. It lets a solver prove that a
/// problem is infeasible.
template <class T, class Scalar>
concept HasSupport = requires(T& set, const Vector<Scalar>& direction) {
  { set.support(direction) } -> std::convertible_to<Scalar>;
};

/// `set.derivative(z, v)` replaces v by P'(z)v, for any generalised derivative P'(z) of the projection.
template <class T, class Scalar>
concept HasDerivative =
    requires(T& set, const Vector<Scalar>& z, Vector<Scalar>& direction) { set.derivative(z, direction); };

/// The set that constrains nothing says `static constexpr bool whole_space = true`.
template <class T>
concept Unconstrained = T::whole_space;

namespace detail {

/// Whether the resolvent of F and then the projection on X give the resolvent of F plus the normal cone of X.
/// With `calls`, what can be called is left out of F.
template <class F, class X, class Scalar>
constexpr bool resolves_on(bool calls) {
  if constexpr (requires { F::fits_its_set; }) return F::fits_its_set;
  if (Unconstrained<X> || requires { requires F::zero; } || (calls && CallableOperator<F, Scalar>))
    return true;
  return Separable<X> && (Composite<F, Scalar> ? separates_backward<F, Scalar>() : Separable<F>);
}

}  // namespace detail

// --- Maps ---

/// An Eigen matrix, or a type with `rows()`, `cols()`, `apply(x, out)` and `apply_transpose(v, out)`.
template <class T, class Scalar>
concept LinearMap = (EigenMatrix<T> && std::same_as<typename T::Scalar, Scalar>) ||
                    requires(const T& map, const Vector<Scalar>& in, Vector<Scalar>& out) {
                      { map.rows() } -> std::convertible_to<Index>;
                      { map.cols() } -> std::convertible_to<Index>;
                      map.apply(in, out);
                      map.apply_transpose(in, out);
                    };

/// `map.for_each_entry(visit)` calls `visit(row, column, value)` once for each nonzero.
template <class T, class Scalar>
concept HasEntries = EigenMatrix<T> || requires(const T& map, void (*visit)(Index, Index, Scalar)) {
  map.for_each_entry(visit);
};

}  // namespace splitvi

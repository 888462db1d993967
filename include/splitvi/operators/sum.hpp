#pragma once

#include <concepts>
#include <utility>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi {
namespace detail {

/// A lambda does not say which scalar it is for.
template <class F>
concept CallableInSomeScalar =
    CallableOperator<F, double> || CallableOperator<F, float> || CallableOperator<F, long double>;

template <class G>
concept ResolvableInSomeScalar =
    HasResolvent<G, double> || HasResolvent<G, float> || HasResolvent<G, long double>;

}  // namespace detail

/// f + g in one block, where f is called and g is used through its resolvent: `Sum{gradient,
/// OneNorm{weight}}`. The set is the whole space, or both it and g are separable.
template <std::copy_constructible F, std::copy_constructible G>
class Sum {
 public:
  using Scalar = detail::ScalarOf<F, G>;
  static constexpr bool separable_backward = detail::SeparableResolvent<G, Scalar>;

  static_assert(detail::CallableInSomeScalar<F>, "splitvi: the first term of a Sum needs a call f(x)");
  static_assert(detail::ResolvableInSomeScalar<G>,
                "splitvi: the second term of a Sum needs a member resolvent(x, step)");

  Sum(F f, G g) : f_(std::move(f)), g_(std::move(g)) {
    if constexpr (Sized<F> && Sized<G>)
      detail::require_size("the second term of a Sum", g_.size(), f_.size());
  }

  Index size() const
    requires(Sized<F> || Sized<G>)
  {
    return detail::size_of(f_).value_or(detail::size_of(g_).value_or(0));
  }

  F& first() { return f_; }
  G& second() { return g_; }

  template <Real S>
  void forward(const Vector<S>& x, Vector<S>& value) {
    detail::evaluate(f_, x, value);
  }

  /// That of f alone.
  template <Real S>
    requires HasJacobian<F, S>
  decltype(auto) jacobian(const Vector<S>& x) {
    return f_.jacobian(x);
  }

  template <Real S>
  void backward(Vector<S>& x, const Vector<S>& steps) {
    detail::resolve(g_, x, steps);
  }

 private:
  F f_;
  G g_;
};

}  // namespace splitvi

#pragma once

#include <concepts>
#include <utility>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi {

/// A callable operator with a second callable that returns its Jacobian, dense or sparse.
template <std::copy_constructible F, std::copy_constructible Jacobian>
class Differentiable {
 public:
  Differentiable(F f, Jacobian jacobian) : f_(std::move(f)), jacobian_(std::move(jacobian)) {}

  template <Real Scalar>
    requires CallableOperator<F, Scalar>
  void operator()(const Vector<Scalar>& x, Vector<Scalar>& value) {
    detail::evaluate(f_, x, value);
  }

  template <Real Scalar>
  decltype(auto) jacobian(const Vector<Scalar>& x) {
    static_assert(
        requires {
          { jacobian_(x) } -> EigenMatrix;
        }, "splitvi: a Jacobian must return an Eigen matrix");
    return jacobian_(x);
  }

 private:
  F f_;
  Jacobian jacobian_;
};

}  // namespace splitvi

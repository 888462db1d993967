#pragma once

#include "splitvi/core/detail/require.hpp"

namespace splitvi {
namespace detail {

/// For the cone ‖u‖ ≤ μt. A point outside it and its polar goes to s·(1, μu/‖u‖), with s = (t + μ‖u‖)/(1 +
/// μ²).
template <Real Scalar>
void project_on_cone(Scalar mu, Dense auto& x) {
  auto u = x.tail(x.size() - 1);
  const Scalar radius = safe_norm(u);
  if (mu * radius <= -x(0)) {
    x.setZero();
  } else if (!(radius <= mu * x(0))) {
    x(0) = (x(0) + mu * radius) / (1 + mu * mu);
    u *= mu * x(0) / radius;
  }
}

/// On the boundary it keeps the part along the cone's ray, and shrinks that around the axis by μs/‖u‖.
template <Real Scalar>
void cone_derivative(Scalar mu, const Dense auto& z, Dense auto& direction) {
  const auto u = z.tail(z.size() - 1);
  const Scalar radius = safe_norm(u);
  if (mu * radius <= -z(0)) {
    direction.setZero();
  } else if (!(radius < mu * z(0)) && radius > 0) {
    auto du = direction.tail(z.size() - 1);
    const Scalar outward = u.dot(du) / radius, shrink = mu * (z(0) + mu * radius) / ((1 + mu * mu) * radius);
    direction(0) = (direction(0) + mu * outward) / (1 + mu * mu);
    du = shrink * du + ((mu * direction(0) - shrink * outward) / radius) * u;
  } else if (mu == 0) {
    direction.tail(z.size() - 1).setZero();
  }
}

template <Real Scalar>
Scalar cone_support(Scalar mu, const Dense auto& direction) {
  return mu * direction.tail(direction.size() - 1).norm() <= -direction(0) ? 0 : infinity<Scalar>;
}

}  // namespace detail

/// (t, u) with ‖u‖₂ ≤ t, where t is the first coordinate.
struct SecondOrderCone {
  template <Dense V>
  static void project(V& x) {
    detail::require(x.size() > 0, "the size of a second-order cone", x.size(), "at least 1");
    detail::project_on_cone(typename V::Scalar(1), x);
  }

  template <Dense V>
  static void derivative(const Dense auto& z, V& direction) {
    detail::cone_derivative(typename V::Scalar(1), z, direction);
  }

  template <Dense V>
  static typename V::Scalar support(const V& direction) {
    return detail::cone_support(typename V::Scalar(1), direction);
  }
};

}  // namespace splitvi

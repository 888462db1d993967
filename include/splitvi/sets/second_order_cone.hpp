#pragma once

#include "splitvi/core/require.hpp"

namespace splitvi {

/// (t, u) with ‖u‖₂ ≤ t, where t is the first coordinate.
struct SecondOrderCone {
  template <Dense V>
  static void project(V& x) {
    detail::require(x.size() > 0, "the size of a second-order cone", x.size(), "at least 1");
    auto u = x.tail(x.size() - 1);
    const auto radius = detail::safe_norm(u);
    if (radius <= x(0)) return;
    if (radius <= -x(0)) {
      x.setZero();
      return;
    }
    x(0) = (x(0) + radius) / 2;
    u *= x(0) / radius;
  }

  template <Dense V>
  static typename V::Scalar support(const V& direction) {
    const bool polar = direction.tail(direction.size() - 1).norm() <= -direction(0);
    return polar ? 0 : detail::infinity<typename V::Scalar>;
  }
};

}  // namespace splitvi

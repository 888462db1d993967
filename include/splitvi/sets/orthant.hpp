#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi {

/// x ≥ 0.
struct Orthant {
  static constexpr bool separable = true;

  template <Dense V>
  static void project(V& x) {
    x = x.cwiseMax(typename V::Scalar(0));
  }

  template <Dense V>
  static void derivative(const Dense auto& z, V& direction) {
    for (Index j = 0; j < z.size(); ++j) direction(j) = z(j) > 0 ? direction(j) : 0;
  }

  template <Dense V>
  static typename V::Scalar support(const V& direction) {
    return (direction.array() <= 0).all() ? 0 : detail::infinity<typename V::Scalar>;
  }
};

}  // namespace splitvi

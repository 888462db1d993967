#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi {

/// All of Rⁿ.
struct WholeSpace {
  static constexpr bool whole_space = true;
  static constexpr bool separable = true;

  static void project(Dense auto& /*x*/) {}

  static void derivative(const Dense auto& /*z*/, Dense auto& /*direction*/) {}

  template <Dense V>
  static typename V::Scalar support(const V& direction) {
    return (direction.array() == 0).all() ? 0 : detail::infinity<typename V::Scalar>;
  }
};

}  // namespace splitvi

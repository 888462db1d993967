#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

/// A root of a rising function between two ends, by the Illinois variant of false position, or else the end
/// nearest to one. The last call of `function` is at the value that is returned.
template <Real Scalar, std::invocable<Scalar> Function>
Scalar find_root(const Function& function, Scalar one_end, Scalar other_end, Scalar tolerance) {
  Scalar low = std::min(one_end, other_end), high = std::max(one_end, other_end);
  Scalar at_low = function(low);
  if (!(at_low < 0)) return low;
  Scalar at_high = function(high), x = high;
  if (!(at_high > 0)) return high;
  int last_side = 0;
  for (int round = 0; round < 100 && high - low > tolerance * std::abs(x); ++round) {
    const Scalar secant = low + (high - low) * (at_low / (at_low - at_high));
    const Scalar previous = x;
    x = round % 8 == 7 ? low / 2 + high / 2 : secant;
    const Scalar value = function(x);
    if (value == 0 || x == previous || is_nan(value)) break;
    const int side = value < 0 ? -1 : 1;
    (side < 0 ? low : high) = x;
    (side < 0 ? at_low : at_high) = value;
    if (side == last_side) (side < 0 ? at_high : at_low) /= 2;
    last_side = side;
  }
  return x;
}

}  // namespace splitvi::detail::fermat_weber

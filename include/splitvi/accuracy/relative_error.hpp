#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/accuracy/stationarity.hpp"

namespace splitvi::detail {

/// The largest |change_j| over the size of x_j. A small x_j counts as a share of its length, but as no more
/// than ‖x‖∞, so the result also bounds ‖change‖∞/‖x‖∞. That limit is lifted where x_j is zero to within
/// `resolution` lengths, as it then has no digits to get right.
template <Real Scalar>
Scalar relative_error(const Dense auto& change, const Vector<Scalar>& x, const Vector<Scalar>& lengths,
                      Scalar resolution = 0) {
  constexpr Scalar many_unknowns = 300;
  // Shares of the scalar's digits: below the first an unknown is zero, and it needs the second to be judged.
  constexpr auto zero_digits = Scalar(0.7), own_digits = Scalar(0.4);
  const Scalar norm = max_norm(x), zero = std::max(resolution, std::pow(epsilon<Scalar>, zero_digits));
  // Among many unknowns some are small by chance. Among a few, a small one is meant, and gets as many digits
  // of its own as rounding allows.
  const Scalar by_count = std::pow(static_cast<Scalar>(x.size()) / many_unknowns, Scalar(2));
  const Scalar share = std::max(std::min(by_count, length_floor<Scalar>),
                                std::min(zero * std::pow(epsilon<Scalar>, -own_digits), Scalar(1)));
  Scalar largest = 0;
  for (Index j = 0; j < x.size(); ++j) {
    const Scalar size = std::abs(x(j)), floor = std::min(share * lengths(j), norm);
    const Scalar scale = size <= zero * lengths(j) ? std::max(share, length_floor<Scalar>) * lengths(j)
                                                   : std::max(size, floor);
    largest = std::max(largest, std::abs(change(j)) / scale);
  }
  return all_finite(change) ? largest : infinity<Scalar>;
}

}  // namespace splitvi::detail

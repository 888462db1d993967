#pragma once

#include <concepts>
#include <type_traits>

#include "splitvi/core/types.hpp"

namespace splitvi::fermat_weber {

/// In place of a vector of weights: every point has weight 1.
struct Unweighted {};
inline constexpr Unweighted unweighted{};

/// A dense Eigen matrix, view or expression with one point a row.
template <class T>
concept PointRows = Dense<std::remove_cvref_t<T>>;

/// A dense Eigen vector with one weight a point, or `unweighted`.
template <class T>
concept Weights = Dense<std::remove_cvref_t<T>> || std::same_as<std::remove_cvref_t<T>, Unweighted>;

/// The type in which points are solved: `long double` for `long double`, and `double` for all others, since
/// the rounding of a long sum in `float` would swamp the gap.
template <PointRows P>
using ScalarFor = std::conditional_t<std::same_as<typename std::remove_cvref_t<P>::Scalar, long double>,
                                     long double, double>;

}  // namespace splitvi::fermat_weber

// The Hessian w(I − S) in three dimensions, with the shares S = M/w. The plane has a zero third row.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

template <Real Scalar>
using Triple = std::array<Scalar, 3>;

/// S, by rows. Its trace is 1.
template <Real Scalar>
using Shares = std::array<Triple<Scalar>, 3>;

template <Real Scalar>
Scalar dot(const Triple<Scalar>& u, const Triple<Scalar>& v) {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

template <Real Scalar>
Shares<Scalar> shares_of(const Triple<Scalar>& first_column, Scalar m_yy, Scalar m_yz, Scalar inverse_trace) {
  const Scalar xx = first_column[0] * inverse_trace, xy = first_column[1] * inverse_trace,
               xz = first_column[2] * inverse_trace, yy = m_yy * inverse_trace, yz = m_yz * inverse_trace;
  return {{{xx, xy, xz}, {xy, yy, yz}, {xz, yz, 1 - xx - yy}}};
}

/// The adjugate of I − S times g, and the determinant of I − S.
template <Real Scalar>
EIGEN_ALWAYS_INLINE std::pair<Triple<Scalar>, Scalar> newton_direction(const Shares<Scalar>& s,
                                                                       const Triple<Scalar>& g) {
  const Scalar xx = 1 - s[0][0], yy = 1 - s[1][1], zz = 1 - s[2][2], xy = -s[0][1], xz = -s[0][2],
               yz = -s[1][2];
  const Triple<Scalar> first{yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy};
  const Triple<Scalar> second{first[1], xx * zz - xz * xz, xy * xz - xx * yz};
  const Triple<Scalar> third{first[2], second[2], xx * yy - xy * xy};
  return {{dot(first, g), dot(second, g), dot(third, g)}, dot(first, {xx, xy, xz})};
}

/// At least the largest eigenvalue of S, from the spread of all three about their mean of 1/3.
template <Real Scalar>
Scalar largest_share_bound(const Shares<Scalar>& s) {
  Scalar spread = 0;
  for (std::size_t j = 0; j < 3; ++j) {
    Triple<Scalar> row = s[j];
    row[j] -= Scalar(1) / 3;
    spread += dot(row, row);
  }
  return Scalar(1) / 3 + std::sqrt(2 * spread / 3);
}

}  // namespace splitvi::detail::fermat_weber

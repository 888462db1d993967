#pragma once

#include <algorithm>
#include <numeric>

#include "splitvi/linear/detail/sparse_algebra.hpp"

namespace splitvi::detail::affine {

/// Data below this fraction of the largest may be what rounding left of a zero.
template <Real Scalar>
inline constexpr Scalar noise_fraction = (std::is_same_v<Scalar, float> ? 16 : 65536) * epsilon<Scalar>;

/// For each row of [I; C], one row that stands for all that C connects it with.
template <Real Scalar>
Indices find_components(const Sparse<Scalar>& C) {
  const auto n = static_cast<int>(C.cols());
  Indices parent(n + C.rows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int i) {
    while (parent(i) != i) i = parent(i) = parent(parent(i));
    return i;
  };
  for_each_stored(C, [&](int i, int j, int) {
    const int first = root(j), second = root(n + i);
    parent(std::max(first, second)) = std::min(first, second);
  });
  for (int& entry : parent) entry = parent(entry);
  return parent;
}

/// For each row, the size up to which a bound may be the rounding of those that it is connected with.
template <Real Scalar>
Vector<Scalar> find_noise(const Sparse<Scalar>& C, const Vector<Scalar>& l, const Vector<Scalar>& u) {
  const Indices component = find_components(C);
  Vector<Scalar> noise = Vector<Scalar>::Zero(l.size());
  for (Index i = 0; i < l.size(); ++i)
    noise(component(i)) = std::max(noise(component(i)), noise_fraction<Scalar> * std::max(l(i), -u(i)));
  for (Index i = 0; i < l.size(); ++i) noise(i) = noise(component(i));
  return noise;
}

/// For each row, the least bound above the noise that it or a neighbour has, or `no_bound`. Judged on that
/// scale, a row cannot hide behind large ones elsewhere.
template <Real Scalar>
Vector<Scalar> find_local_lengths(const Sparse<Scalar>& C, const Vector<Scalar>& l, const Vector<Scalar>& u,
                                  const Vector<Scalar>& noise) {
  const Index n = C.cols();
  Vector<Scalar> least = Vector<Scalar>::Constant(l.size(), no_bound<Scalar>);
  for (Index i = 0; i < l.size(); ++i) {
    for (const Scalar size : {std::abs(l(i)), std::abs(u(i))}) {
      if (size > noise(i)) least(i) = std::min(least(i), size);
    }
  }
  for_each_stored(C, [&](int i, int j, int) { least(j) = std::min(least(j), least(n + i)); });
  for_each_stored(C, [&](int i, int j, int) { least(n + i) = std::min(least(n + i), least(j)); });
  return least;
}

}  // namespace splitvi::detail::affine

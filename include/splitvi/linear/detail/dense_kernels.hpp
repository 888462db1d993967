// Loops over short dense columns. Eigen's general products spend longer on finding alignments and block sizes
// than these take in all, and may start threads.
#pragma once

#include <algorithm>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// The scalars in one vector register.
template <Real Scalar>
inline constexpr int register_size = std::max<int>(2, EIGEN_MAX_STATIC_ALIGN_BYTES / sizeof(Scalar));

template <Real Scalar>
using Register = Eigen::Array<Scalar, register_size<Scalar>, 1>;

template <Real Scalar>
Register<Scalar> load_register(const Scalar* entries) {
  return Eigen::Map<const Register<Scalar>>(entries);
}

/// out −= Σ_k weights[k]·column k, for `width` columns of `length` entries that lie `stride` apart.
template <Real Scalar>
void subtract_columns(Scalar* out, int length, const Scalar* columns, Index stride, int width,
                      const Scalar* weights) {
  constexpr int size = register_size<Scalar>;
  const int whole = length - length % size;
  int k = 0;
  for (; k + 4 <= width; k += 4) {
    const Scalar *a = columns + k * stride, *b = a + stride, *c = b + stride, *d = c + stride;
    const Scalar wa = weights[k], wb = weights[k + 1], wc = weights[k + 2], wd = weights[k + 3];
    for (int i = 0; i < whole; i += size) {
      Eigen::Map<Register<Scalar>>(out + i) -= (wa * load_register(a + i) + wb * load_register(b + i)) +
                                               (wc * load_register(c + i) + wd * load_register(d + i));
    }
    for (int i = whole; i < length; ++i) out[i] -= (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i]);
  }
  for (; k < width; ++k) {
    const Scalar *column = columns + k * stride, weight = weights[k];
    for (int i = 0; i < whole; i += size)
      Eigen::Map<Register<Scalar>>(out + i) -= weight * load_register(column + i);
    for (int i = whole; i < length; ++i) out[i] -= weight * column[i];
  }
}

template <Real Scalar>
Scalar short_dot(const Scalar* a, const Scalar* b, int length) {
  constexpr int size = register_size<Scalar>;
  Register<Scalar> even = Register<Scalar>::Zero(), odd = even;
  int i = 0;
  for (; i + 2 * size <= length; i += 2 * size) {
    even += load_register(a + i) * load_register(b + i);
    odd += load_register(a + i + size) * load_register(b + i + size);
  }
  Scalar sum = (even + odd).sum();
  for (; i < length; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace splitvi::detail

// The operations on one vector register that Eigen lacks, or that AVX-512 does in fewer steps.
#pragma once

#include <algorithm>
#include <cstdint>

#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

template <Real Scalar>
struct PortablePackets {
  using Packet = typename Eigen::internal::packet_traits<Scalar>::type;
  static constexpr Index size = Eigen::internal::packet_traits<Scalar>::size;

  /// z where x < y, and 0 elsewhere.
  static EIGEN_ALWAYS_INLINE Packet where_less(const Packet& x, const Packet& y, const Packet& z) {
    if constexpr (size == 1) {
      return x < y ? z : 0;
    } else {
      return Eigen::internal::pand(Eigen::internal::pcmp_lt(x, y), z);
    }
  }

  static EIGEN_ALWAYS_INLINE bool exceeds(const Packet& x, Scalar bound) {
    return Eigen::internal::predux_max(x) > bound;
  }

  /// 1/√x for a positive, normal x.
  static EIGEN_ALWAYS_INLINE Packet inverse_root(const Packet& x) { return Eigen::internal::prsqrt(x); }

  /// Into the second-level cache, which can wait for more lines at once than the first.
  static EIGEN_ALWAYS_INLINE void prefetch(const Scalar* from) {
#ifdef __GNUC__
    __builtin_prefetch(from, 0, 2);
#else
    Eigen::internal::prefetch(from);
#endif
  }

  /// Copies up to `count` numbers that lie `stride` apart, and then zeros until there are `total`.
  static EIGEN_DONT_INLINE void gather(const Scalar* from, Index stride, Index count, Scalar* to,
                                       Index total) {
    for (Index i = 0; i < total; ++i) to[i] = i < count ? from[i * stride] : 0;
  }

  static EIGEN_ALWAYS_INLINE Packet load_apart(const Scalar* from, Index stride) {
    return Eigen::internal::pgather<Scalar, Packet>(from, stride);
  }

  /// Every second number.
  static EIGEN_ALWAYS_INLINE Packet load_even(const Scalar* from) { return load_apart(from, 2); }

  /// The numbers from `first` on, with zeros from `count` on.
  static Packet load_within(const Scalar* from, Index first, Index count) {
    if (first + size <= count) return Eigen::internal::ploadu<Packet>(from + first);
    Scalar values[size] = {};
    for (Index i = first; i < count; ++i) values[i - first] = from[i];
    return Eigen::internal::ploadu<Packet>(values);
  }
};

template <Real Scalar>
struct Packets : PortablePackets<Scalar> {};

#ifdef EIGEN_VECTORIZE_AVX512
template <>
struct Packets<double> : PortablePackets<double> {
  static EIGEN_ALWAYS_INLINE Packet where_less(const Packet& x, const Packet& y, const Packet& z) {
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(x, y, _CMP_LT_OQ), z);
  }

  static EIGEN_ALWAYS_INLINE bool exceeds(const Packet& x, double bound) {
    return _mm512_cmp_pd_mask(x, _mm512_set1_pd(bound), _CMP_GT_OQ) != 0;
  }

  /// An estimate r is right to 14 bits, and with e = 1 − xr² the series r(1 + e/2 + 3e²/8 + 5e³/16) to 53.
  static EIGEN_ALWAYS_INLINE Packet inverse_root(const Packet& x) {
    const Packet r = _mm512_rsqrt14_pd(x), e = _mm512_fnmadd_pd(_mm512_mul_pd(x, r), r, _mm512_set1_pd(1));
    const Packet tail = _mm512_fmadd_pd(e, _mm512_set1_pd(5.0 / 16), _mm512_set1_pd(3.0 / 8));
    return _mm512_fmadd_pd(_mm512_mul_pd(r, e), _mm512_fmadd_pd(e, tail, _mm512_set1_pd(0.5)), r);
  }

  /// The second load starts one number early, so that it ends on the last one that is wanted.
  static EIGEN_ALWAYS_INLINE Packet load_even(const double* from) {
    return _mm512_permutex2var_pd(_mm512_loadu_pd(from), _mm512_setr_epi64(0, 2, 4, 6, 9, 11, 13, 15),
                                  _mm512_loadu_pd(from + 7));
  }

  static EIGEN_ALWAYS_INLINE Packet load_within(const double* from, Index first, Index count) {
    const auto mask = static_cast<__mmask8>(((std::uint64_t{1} << count) - 1) >> first);
    return _mm512_maskz_loadu_pd(mask, from + std::min(first, count));
  }
};
#endif

}  // namespace splitvi::detail::fermat_weber

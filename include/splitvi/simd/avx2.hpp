// Packs of 256 bits, with the operations of portable.hpp.
#pragma once

#include "splitvi/simd/intrinsics.hpp"
#include "splitvi/simd/pack.hpp"

#if SPLITVI_SIMD_BITS >= 256
SPLITVI_BEGIN_TARGET("avx2,fma")
namespace splitvi::detail::simd::avx2 {

inline constexpr InstructionSet instruction_set = InstructionSet::avx2;
inline constexpr bool refines_inverse_root = false;

template <Real Scalar>
using Pack = typename Register<Scalar, 32>::Type;
using Doubles = Pack<double>;
using Floats = Pack<float>;

SPLITVI_INLINE Doubles mul_add(Doubles x, Doubles y, Doubles z) { return _mm256_fmadd_pd(x, y, z); }
SPLITVI_INLINE Floats mul_add(Floats x, Floats y, Floats z) { return _mm256_fmadd_ps(x, y, z); }

// GCC does not find this instruction where an operand is constant.
SPLITVI_INLINE Doubles greater(Doubles x, Doubles y) { return _mm256_max_pd(x, y); }
SPLITVI_INLINE Floats greater(Floats x, Floats y) { return _mm256_max_ps(x, y); }

SPLITVI_INLINE Doubles root(Doubles x) { return _mm256_sqrt_pd(x); }
SPLITVI_INLINE Doubles inverse_root(Doubles x) { return 1 / root(x); }

SPLITVI_INLINE Floats rough_inverse_root(Floats x) { return _mm256_rsqrt_ps(x); }

/// One Newton step from the estimate.
SPLITVI_INLINE Floats inverse_root(Floats x) {
  const Floats r = rough_inverse_root(x);
  return _mm256_fnmadd_ps(x * r, r, _mm256_set1_ps(3)) * (0.5F * r);
}

SPLITVI_INLINE Doubles widen(const float* from) { return _mm256_cvtps_pd(_mm_loadu_ps(from)); }
SPLITVI_INLINE Floats narrow(Doubles low, Doubles high) {
  return _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low));
}

SPLITVI_INLINE auto lower_half(Doubles x) { return Register<double, 16>::Type(_mm256_castpd256_pd128(x)); }
SPLITVI_INLINE auto upper_half(Doubles x) { return Register<double, 16>::Type(_mm256_extractf128_pd(x, 1)); }
SPLITVI_INLINE auto lower_half(Floats x) { return Register<float, 16>::Type(_mm256_castps256_ps128(x)); }
SPLITVI_INLINE auto upper_half(Floats x) { return Register<float, 16>::Type(_mm256_extractf128_ps(x, 1)); }

SPLITVI_INLINE void add_totals(const Doubles (&packs)[4], double* to) {
  const Doubles low = _mm256_hadd_pd(packs[0], packs[1]), high = _mm256_hadd_pd(packs[2], packs[3]);
  const Doubles totals = _mm256_blend_pd(low, high, 0b1100) + _mm256_permute2f128_pd(low, high, 0x21);
  _mm256_storeu_pd(to, _mm256_loadu_pd(to) + totals);
}

// Each half of a register takes two rows, so that no shuffle crosses the middle.
SPLITVI_INLINE void load_interleaved(const double* from, Doubles (&to)[2]) {
  const Doubles even = _mm256_loadu2_m128d(from + 4, from), odd = _mm256_loadu2_m128d(from + 6, from + 2);
  to[0] = _mm256_unpacklo_pd(even, odd);
  to[1] = _mm256_unpackhi_pd(even, odd);
}

SPLITVI_INLINE void load_interleaved(const double* from, Doubles (&to)[3]) {
  const Doubles xy = _mm256_loadu2_m128d(from + 6, from), zx = _mm256_loadu2_m128d(from + 8, from + 2),
                yz = _mm256_loadu2_m128d(from + 10, from + 4);
  to[0] = _mm256_blend_pd(xy, zx, 0b1010);
  to[1] = _mm256_shuffle_pd(xy, yz, 0b0101);
  to[2] = _mm256_blend_pd(zx, yz, 0b1010);
}

template <Packed V>
  requires(!Real<V>)
SPLITVI_INLINE V opaque(V pack) {
  if constexpr (fast_math) __asm__("" : "+x"(pack));
  return pack;
}

#include "splitvi/simd/operations.inl"

}  // namespace splitvi::detail::simd::avx2
SPLITVI_END_TARGET
#endif

// Packs of 512 bits, with the operations of portable.hpp.
#pragma once

#include "splitvi/simd/avx2.hpp"

#if SPLITVI_SIMD_BITS >= 512
SPLITVI_BEGIN_TARGET("avx512f,avx2,fma")
namespace splitvi::detail::simd::avx512 {

inline constexpr InstructionSet instruction_set = InstructionSet::avx512;
inline constexpr bool refines_inverse_root = true;

template <Real Scalar>
using Pack = typename Register<Scalar, 64>::Type;
using Doubles = Pack<double>;
using Floats = Pack<float>;

// A mask of all lanes costs nothing. GCC 12 warns falsely about the intrinsics without one (its bug 105593).
inline constexpr __mmask8 all_eight = 0xFF;
inline constexpr __mmask16 all_sixteen = 0xFFFF;

SPLITVI_INLINE Doubles mul_add(Doubles x, Doubles y, Doubles z) { return _mm512_fmadd_pd(x, y, z); }
SPLITVI_INLINE Floats mul_add(Floats x, Floats y, Floats z) { return _mm512_fmadd_ps(x, y, z); }

SPLITVI_INLINE Doubles root(Doubles x) { return _mm512_maskz_sqrt_pd(all_eight, x); }

template <Packed V>
  requires(!Real<V>)
SPLITVI_INLINE V opaque(V pack) {
  if constexpr (fast_math) __asm__("" : "+v"(pack));
  return pack;
}

/// An estimate r is right to 14 bits, and with e = 1 − xr² the series r(1 + e/2 + 3e²/8 + 5e³/16) to 53.
SPLITVI_INLINE Doubles inverse_root(Doubles x) {
  const Doubles r = _mm512_maskz_rsqrt14_pd(all_eight, x), e = mul_add(-(x * r), r, _mm512_set1_pd(1));
  const Doubles tail = mul_add(e, _mm512_set1_pd(5.0 / 16), _mm512_set1_pd(3.0 / 8));
  return mul_add(r * e, mul_add(e, tail, _mm512_set1_pd(0.5)), r);
}

SPLITVI_INLINE Floats rough_inverse_root(Floats x) { return _mm512_maskz_rsqrt14_ps(all_sixteen, x); }

SPLITVI_INLINE Floats inverse_root(Floats x) {
  const Floats r = rough_inverse_root(x);
  return mul_add(-(x * r), r, _mm512_set1_ps(3)) * (0.5F * r);
}

SPLITVI_INLINE Doubles join_halves(avx2::Doubles low, avx2::Doubles high) {
  return _mm512_maskz_insertf64x4(all_eight, _mm512_castpd256_pd512(low), high, 1);
}

SPLITVI_INLINE Doubles widen(const float* from) {
  return _mm512_maskz_cvtps_pd(all_eight, _mm256_loadu_ps(from));
}

SPLITVI_INLINE Floats narrow(Doubles low, Doubles high) {
  return _mm512_castpd_ps(join_halves(_mm256_castps_pd(_mm512_maskz_cvtpd_ps(all_eight, low)),
                                      _mm256_castps_pd(_mm512_maskz_cvtpd_ps(all_eight, high))));
}

using avx2::lower_half;
using avx2::upper_half;
SPLITVI_INLINE avx2::Doubles lower_half(Doubles x) { return _mm512_maskz_extractf64x4_pd(all_eight, x, 0); }
SPLITVI_INLINE avx2::Doubles upper_half(Doubles x) { return _mm512_maskz_extractf64x4_pd(all_eight, x, 1); }
SPLITVI_INLINE avx2::Floats lower_half(Floats x) { return _mm256_castpd_ps(lower_half(_mm512_castps_pd(x))); }
SPLITVI_INLINE avx2::Floats upper_half(Floats x) { return _mm256_castpd_ps(upper_half(_mm512_castps_pd(x))); }

SPLITVI_INLINE void add_totals(const Doubles (&packs)[4], double* to) {
  avx2::Doubles halves[4];
  SPLITVI_UNROLL
  for (Index j = 0; j < 4; ++j) halves[j] = lower_half(packs[j]) + upper_half(packs[j]);
  avx2::add_totals(halves, to);
}

template <std::size_t columns>
SPLITVI_INLINE void load_interleaved(const double* from, Doubles (&to)[columns]) {
  avx2::Doubles low[columns], high[columns];
  avx2::load_interleaved(from, low);
  avx2::load_interleaved(from + 4 * columns, high);
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < columns; ++k) to[k] = join_halves(low[k], high[k]);
}

#include "splitvi/simd/operations.inl"

}  // namespace splitvi::detail::simd::avx512
SPLITVI_END_TARGET
#endif

// Packs of 128 bits, for any target.
#pragma once

#include "splitvi/simd/pack.hpp"

#if defined(__GNUC__) && defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__GNUC__) && defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace splitvi::detail::simd::portable {

inline constexpr InstructionSet instruction_set = InstructionSet::portable;
/// `inverse_root` of doubles takes neither a root nor a division.
inline constexpr bool refines_inverse_root = false;

template <Real Scalar>
using Pack = typename Register<Scalar, 16>::Type;

#ifdef __GNUC__
using Doubles = Pack<double>;
using Floats = Pack<float>;

SPLITVI_INLINE Doubles mul_add(Doubles x, Doubles y, Doubles z) { return x * y + z; }
SPLITVI_INLINE Floats mul_add(Floats x, Floats y, Floats z) { return x * y + z; }

#if defined(__SSE2__)
SPLITVI_INLINE Doubles root(Doubles x) { return _mm_sqrt_pd(x); }
SPLITVI_INLINE Floats root(Floats x) { return _mm_sqrt_ps(x); }
SPLITVI_INLINE Floats narrow(Doubles low, Doubles high) {
  return _mm_movelh_ps(_mm_cvtpd_ps(low), _mm_cvtpd_ps(high));
}
#elif defined(__aarch64__)
SPLITVI_INLINE Doubles root(Doubles x) { return vsqrtq_f64(x); }
SPLITVI_INLINE Floats root(Floats x) { return vsqrtq_f32(x); }
SPLITVI_INLINE Floats narrow(Doubles low, Doubles high) { return vcvt_high_f32_f64(vcvt_f32_f64(low), high); }
#else
SPLITVI_INLINE Doubles root(Doubles x) { return Doubles{std::sqrt(x[0]), std::sqrt(x[1])}; }
SPLITVI_INLINE Floats root(Floats x) {
  return Floats{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
}
SPLITVI_INLINE Floats narrow(Doubles low, Doubles high) {
  return Floats{float(low[0]), float(low[1]), float(high[0]), float(high[1])};
}
#endif

/// 1/√x for a positive, normal x, to a few units in the last place.
SPLITVI_INLINE Doubles inverse_root(Doubles x) { return 1 / root(x); }
SPLITVI_INLINE Floats inverse_root(Floats x) { return 1 / root(x); }

/// Right to at least 11 bits.
SPLITVI_INLINE Floats rough_inverse_root(Floats x) {
#ifdef __SSE2__
  return _mm_rsqrt_ps(x);
#else
  return inverse_root(x);
#endif
}

SPLITVI_INLINE Doubles widen(const float* from) { return Doubles{from[0], from[1]}; }

template <std::size_t columns>
SPLITVI_INLINE void load_interleaved(const double* from, Doubles (&to)[columns]) {
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < columns; ++k) to[k] = Doubles{from[k], from[columns + k]};
}

/// As `detail::opaque`.
template <Packed V>
  requires(!Real<V>)
SPLITVI_INLINE V opaque(V pack) {
#if defined(__SSE2__)
  if constexpr (fast_math) __asm__("" : "+x"(pack));
#elif defined(__aarch64__)
  if constexpr (fast_math) __asm__("" : "+w"(pack));
#else
  if constexpr (fast_math) __asm__("" : "+m"(pack));
#endif
  return pack;
}
#endif

#include "splitvi/simd/operations.inl"

}  // namespace splitvi::detail::simd::portable

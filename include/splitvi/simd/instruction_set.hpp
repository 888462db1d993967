// Which vector instructions a kernel runs on. The choice is made at run time, so no compiler flag is needed.
#pragma once

// The widest registers that kernels are compiled for. A program may lower it to 256 or 128, in all its files
// alike. On Windows, GCC does not align the stack for wider registers.
#if !defined(__x86_64__) || !defined(__GNUC__) || defined(_WIN32) || defined(__CYGWIN__)
#undef SPLITVI_SIMD_BITS
#define SPLITVI_SIMD_BITS 128
#elif !defined(SPLITVI_SIMD_BITS)
#define SPLITVI_SIMD_BITS 512
#endif

// The functions that are defined between these two may use the features, whatever the compiler's flags.
#define SPLITVI_PRAGMA(...) _Pragma(#__VA_ARGS__)
#ifdef __clang__
#define SPLITVI_BEGIN_TARGET(features) \
  SPLITVI_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define SPLITVI_END_TARGET SPLITVI_PRAGMA(clang attribute pop)
#else
#define SPLITVI_BEGIN_TARGET(features) SPLITVI_PRAGMA(GCC push_options) SPLITVI_PRAGMA(GCC target(features))
#define SPLITVI_END_TARGET SPLITVI_PRAGMA(GCC pop_options)
#endif

#ifdef __GNUC__
#define SPLITVI_INLINE [[gnu::always_inline]] inline
#define SPLITVI_UNROLL SPLITVI_PRAGMA(GCC unroll 16)
#else
#define SPLITVI_INLINE inline
#define SPLITVI_UNROLL
#endif

// The address of a name that each_instruction_set.inl has defined for every instruction set, in its version
// for `set`.
#if SPLITVI_SIMD_BITS >= 512
#define SPLITVI_FOR_SET(set, ...)                                                  \
  ((set) == ::splitvi::detail::simd::InstructionSet::avx512 ? &avx512::__VA_ARGS__ \
   : (set) == ::splitvi::detail::simd::InstructionSet::avx2 ? &avx2::__VA_ARGS__   \
                                                            : &portable::__VA_ARGS__)
#elif SPLITVI_SIMD_BITS >= 256
#define SPLITVI_FOR_SET(set, ...) \
  ((set) == ::splitvi::detail::simd::InstructionSet::avx2 ? &avx2::__VA_ARGS__ : &portable::__VA_ARGS__)
#else
#define SPLITVI_FOR_SET(set, ...) (&portable::__VA_ARGS__)
#endif

namespace splitvi::detail::simd {

/// A processor that runs one of these runs the earlier ones too. `portable` has 128-bit registers: SSE2, NEON
/// or whatever the compiler makes of them.
enum class InstructionSet { portable, avx2, avx512 };

/// The widest that the processor and the operating system support.
inline InstructionSet best_instruction_set() {
#if SPLITVI_SIMD_BITS >= 256
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool wide = SPLITVI_SIMD_BITS >= 512 && __builtin_cpu_supports("avx512f");
    return wide ? InstructionSet::avx512 : InstructionSet::avx2;
  }
#endif
  return InstructionSet::portable;
}

}  // namespace splitvi::detail::simd

// The x86-64 intrinsics up to AVX-512F. The whole of <immintrin.h> would add most of a second to every file
// that includes the library, so from GCC and Clang this takes four of its parts, under the guard that they
// ask for.
#pragma once

#include "splitvi/simd/instruction_set.hpp"

#if SPLITVI_SIMD_BITS >= 256
#if defined(_IMMINTRIN_H_INCLUDED) || defined(__IMMINTRIN_H) || defined(__NVCOMPILER) || \
    !__has_include(<avx512fintrin.h>)
#include <immintrin.h>
#else
#include <smmintrin.h>
// NOLINTBEGIN(bugprone-reserved-identifier)
#define _IMMINTRIN_H_INCLUDED
#define __IMMINTRIN_H
// NOLINTEND(bugprone-reserved-identifier)
// clang-format off
#include <avxintrin.h>
#include <avx2intrin.h>
#include <fmaintrin.h>
#include <avx512fintrin.h>
// clang-format on
#undef _IMMINTRIN_H_INCLUDED
#undef __IMMINTRIN_H
#endif
#endif

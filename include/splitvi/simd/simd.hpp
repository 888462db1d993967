// Vector kernels that are written once and compiled for each instruction set:
//
//     namespace splitvi::detail::topic {
//     #define SPLITVI_SIMD_SOURCE "topic/kernels.inl"   // defines `kernel` in terms of `Pack`
//     #include "splitvi/simd/each_instruction_set.inl"
//     inline void run() { SPLITVI_FOR_SET(simd::best_instruction_set(), kernel)(); }
//     }
//
// Each version has a namespace of its own, so no two share a symbol. The source includes no header, and uses
// packs in no lambda and no constructor, to which compilers do not extend the instruction set.
#pragma once

#include "splitvi/simd/avx2.hpp"
#include "splitvi/simd/avx512.hpp"
#include "splitvi/simd/portable.hpp"

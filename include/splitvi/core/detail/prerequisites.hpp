// What the library needs of its user's build. A build that lacks it gets one of these errors first.
#pragma once

#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#error "splitvi: needs C++20; compile with -std=c++20 or later"
#endif

#if !defined(__cpp_exceptions) && !defined(_CPPUNWIND)
#error "splitvi: reports bad input by exceptions; compile without -fno-exceptions"
#endif

#if defined(min) || defined(max)
#error "splitvi: min and max are macros; define NOMINMAX before including <windows.h>"
#endif

// These treat an infinite argument or result as undefined, even where it is only passed on, as the default
// time limit is. Without the first flag they no longer reveal that they reorder sums, so both are needed.
#if defined(__clang__) && __clang_major__ >= 17 && __FINITE_MATH_ONLY__
#error "splitvi: Clang 17 and later discard infinities; add -fno-finite-math-only -fno-associative-math"
#endif

#include <Eigen/Core>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "splitvi: needs Eigen 3.4 or later"
#endif

#include "splitvi/version.hpp"

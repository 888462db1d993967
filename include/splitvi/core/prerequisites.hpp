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

#include <Eigen/Core>

#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#error "splitvi: needs Eigen 3.4 or later"
#endif

#include "splitvi/version.hpp"

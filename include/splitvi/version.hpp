// The library's version, which the CMake package and the Conan recipe read from here.
#pragma once

#define SPLITVI_VERSION_MAJOR 0
#define SPLITVI_VERSION_MINOR 2
#define SPLITVI_VERSION_PATCH 0

/// One number for comparisons in the preprocessor: 1.2.3 is 10203.
#define SPLITVI_VERSION (10000 * SPLITVI_VERSION_MAJOR + 100 * SPLITVI_VERSION_MINOR + SPLITVI_VERSION_PATCH)

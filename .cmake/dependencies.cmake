# Each dependency comes from the system where it is installed, and otherwise from a pinned download.
include(FetchContent)

# Downloads a header-only library without running its build, and wraps it in an imported target.
function(splitvi_fetch_headers target repository tag include_folder)
  string(MAKE_C_IDENTIFIER "splitvi_${target}" name)
  string(TOLOWER ${name} name)
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON
                       SOURCE_SUBDIR headers-only)
  FetchContent_MakeAvailable(${name})
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${${name}_SOURCE_DIR}/${include_folder})
endfunction()

macro(splitvi_require_headers package target repository tag include_folder)
  if(NOT TARGET ${target})
    find_package(${package} QUIET CONFIG)
  endif()
  if(NOT TARGET ${target})
    splitvi_fetch_headers(${target} ${repository} ${tag} ${include_folder})
  endif()
endmacro()

macro(splitvi_require_eigen)
  splitvi_require_headers(Eigen3 Eigen3::Eigen https://gitlab.com/libeigen/eigen.git 3.4.0 .)
  if(Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "splitvi: needs Eigen 3.4 or later, but found ${Eigen3_VERSION} in ${Eigen3_DIR}. Name another "
                        "in Eigen3_DIR, or set CMAKE_DISABLE_FIND_PACKAGE_Eigen3 to have one downloaded.")
  endif()
endmacro()

# zlib's own build would install itself with us, so the download's sources are compiled here.
macro(splitvi_require_zlib)
  find_package(ZLIB QUIET)
  if(NOT TARGET ZLIB::ZLIB)
    enable_language(C)
    FetchContent_Declare(splitvi_zlib GIT_REPOSITORY https://github.com/madler/zlib.git GIT_TAG v1.3.1
                         GIT_SHALLOW ON SOURCE_SUBDIR sources-only)
    FetchContent_MakeAvailable(splitvi_zlib)
    set(zlib_sources adler32 crc32 deflate inffast inflate inftrees trees zutil)
    list(TRANSFORM zlib_sources REPLACE "(.+)" "${splitvi_zlib_SOURCE_DIR}/\\1.c")
    add_library(splitvi_zlib STATIC EXCLUDE_FROM_ALL ${zlib_sources})
    target_include_directories(splitvi_zlib SYSTEM PUBLIC ${splitvi_zlib_SOURCE_DIR})
    add_library(ZLIB::ZLIB ALIAS splitvi_zlib)
  endif()
endmacro()

macro(splitvi_require_tool_libraries)
  splitvi_require_headers(CLI11 CLI11::CLI11 https://github.com/CLIUtils/CLI11.git v2.1.2 include)
  splitvi_require_headers(nlohmann_json nlohmann_json::nlohmann_json https://github.com/nlohmann/json.git
                          v3.11.2 include)
  splitvi_require_headers(FastFloat FastFloat::fast_float https://github.com/fastfloat/fast_float.git v3.9.0
                          include)
  splitvi_require_zlib()
endmacro()

macro(splitvi_require_catch)
  splitvi_require_headers(Catch2 Catch2::Catch2 https://github.com/catchorg/Catch2.git v2.13.10
                          single_include)
endmacro()

macro(splitvi_require_benchmark)
  find_package(benchmark QUIET CONFIG)
  if(NOT TARGET benchmark::benchmark)
    set(BENCHMARK_ENABLE_TESTING OFF)
    set(BENCHMARK_ENABLE_INSTALL OFF)
    FetchContent_Declare(benchmark GIT_REPOSITORY https://github.com/google/benchmark.git GIT_TAG v1.7.1
                         GIT_SHALLOW ON)
    FetchContent_MakeAvailable(benchmark)
  endif()
endmacro()

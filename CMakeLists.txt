cmake_minimum_required(VERSION 3.22)
project(splitvi VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Splitting solvers for structured monotone variational inequalities")

option(SPLITVI_BUILD_PROGRAMS "Build the examples, tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(SPLITVI_INSTALL "Generate the install and package rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(.cmake/dependencies.cmake)
splitvi_require_eigen()

add_library(splitvi INTERFACE)
add_library(splitvi::splitvi ALIAS splitvi)
target_compile_features(splitvi INTERFACE cxx_std_20)
target_include_directories(splitvi INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(splitvi INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)
include(.cmake/optional_targets.cmake)

if(SPLITVI_INSTALL)
  include(.cmake/install.cmake)
endif()

if(SPLITVI_BUILD_PROGRAMS)
  option(SPLITVI_BUILD_TESTS "Build the tests" ON)
  option(SPLITVI_BUILD_BENCHMARKS "Build the benchmarks" OFF)
  include(.cmake/programs.cmake)
  splitvi_require_tool_libraries()
  add_subdirectory(examples)
  add_subdirectory(docs)
  if(SPLITVI_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
  if(SPLITVI_BUILD_BENCHMARKS)
    add_subdirectory(bench)
  endif()
endif()

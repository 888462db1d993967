# A user's project: it takes splitvi from an installed package, or from the git URL in SPLITVI_URL.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(SPLITVI_URL)
  include(FetchContent)
  FetchContent_Declare(splitvi GIT_REPOSITORY ${SPLITVI_URL} GIT_TAG ${SPLITVI_TAG})
  FetchContent_MakeAvailable(splitvi)
else()
  find_package(splitvi 0.1 REQUIRED)
endif()

get_target_property(passed_on splitvi::splitvi INTERFACE_COMPILE_OPTIONS)
if(passed_on OR TARGET fermat_weber OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "splitvi passed on its own flags, programs or build type")
endif()

add_executable(consumer main.cpp nearest.cpp)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wconversion -Werror)
target_link_libraries(consumer PRIVATE splitvi::splitvi)
if(NOT SPLITVI_URL)
  target_link_libraries(consumer PRIVATE splitvi::openmp)
endif()

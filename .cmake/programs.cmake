# The flags of our own programs. None of them reaches a user of splitvi::splitvi.
option(SPLITVI_NATIVE "Build our programs for this machine's CPU" ON)
option(SPLITVI_INSTALL_TOOLS "Install the command-line tools, and build our programs for any CPU" OFF)
option(SPLITVI_SANITIZE "Build our programs with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(program_flags INTERFACE)
target_link_libraries(program_flags INTERFACE splitvi::splitvi $<TARGET_NAME_IF_EXISTS:splitvi::openmp>)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(program_flags INTERFACE -Wall -Wextra -Wconversion -Wshadow)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports these falsely inside its own AVX-512 intrinsics (GCC bug 105593).
  target_compile_options(program_flags INTERFACE -Wno-maybe-uninitialized -Wno-uninitialized -Wno-array-bounds)
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native SPLITVI_HAS_MARCH_NATIVE)
if(SPLITVI_NATIVE AND SPLITVI_HAS_MARCH_NATIVE AND NOT SPLITVI_INSTALL_TOOLS)
  target_compile_options(program_flags INTERFACE -march=native)
endif()

if(SPLITVI_SANITIZE)
  target_compile_options(program_flags INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(program_flags INTERFACE -fsanitize=address,undefined)
endif()

# The folders directly inside `parent`, by name.
function(splitvi_list_folders result parent)
  file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${parent} ${parent}/*)
  list(FILTER entries EXCLUDE REGEX "[.]|^__")
  set(folders "")
  foreach(entry IN LISTS entries)
    if(IS_DIRECTORY ${parent}/${entry})
      list(APPEND folders ${entry})
    endif()
  endforeach()
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

function(splitvi_list_tools result)
  splitvi_list_folders(folders ${PROJECT_SOURCE_DIR}/examples/tools)
  list(REMOVE_ITEM folders common)
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

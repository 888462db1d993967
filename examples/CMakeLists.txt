# Each NAME.cpp here is a program. support/ is shared by the tools, and support/TOOL/ belongs to the programs
# whose names start with TOOL. A name that ends in _mpi is built only where MPI is found.
splitvi_require_tool_libraries()
# A static library need not wait for those that it links to.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

# The sources of a folder compile as one unit, because the libraries' headers dominate the build time.
function(add_support_library name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
    set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${name} PUBLIC program_flags ${ARGN})
  endif()
endfunction()

add_support_library(support support CLI11::CLI11 nlohmann_json::nlohmann_json)
splitvi_list_folders(tools ${CMAKE_CURRENT_SOURCE_DIR}/support)
foreach(tool IN LISTS tools)
  add_support_library(support_${tool} support/${tool} $<TARGET_NAME_IF_EXISTS:support>)
endforeach()

# Flags, reports and plots gain nothing from -O3, which would add half to the build time. The inner loops keep it.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(support PRIVATE $<$<CONFIG:Release>:-O1>)
  target_compile_options(support_fermat_weber PRIVATE $<$<CONFIG:Release>:-O1>)
  set_source_files_properties(support/line_reader.cpp support/text.cpp support/fermat_weber/plain_rows.cpp
                              PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()

add_custom_target(examples)
list(JOIN tools "|" tool_pattern)
file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_mpi$" AND NOT TARGET splitvi::mpi)
    continue()
  endif()
  add_executable(${name} ${source})
  add_dependencies(examples ${name})
  target_link_libraries(${name} PRIVATE program_flags)
  if(name MATCHES "_mpi$")
    target_link_libraries(${name} PRIVATE splitvi::mpi)
  endif()
  if(name MATCHES "^(${tool_pattern})")
    target_link_libraries(${name} PRIVATE support_${CMAKE_MATCH_1})
  else()
    # A short example solves a tiny problem, so optimising or vectorising it would take far longer than running it.
    target_compile_definitions(${name} PRIVATE EIGEN_DONT_VECTORIZE)
    target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
    set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ${SPLITVI_SANITIZE})
    list(APPEND short_examples ${name})
  endif()
endforeach()
set(short_examples ${short_examples} PARENT_SCOPE)

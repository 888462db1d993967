# Each NAME.cpp here is a Google Benchmark program, built as build/bench/NAME by the target bench_NAME.
splitvi_require_benchmark()

add_custom_target(benchmarks)
file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_mpi$" AND NOT TARGET splitvi::mpi)
    continue()
  endif()
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  if(name MATCHES "_mpi$")
    target_link_libraries(bench_${name} PRIVATE splitvi::mpi)
  endif()
  add_dependencies(benchmarks bench_${name})
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name})
  target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(bench_${name} PRIVATE program_flags benchmark::benchmark)
  # A benchmark whose name starts with a tool's name may use that tool's support code.
  splitvi_list_tools(tools)
  foreach(tool IN LISTS tools)
    if(name MATCHES "^${tool}")
      target_link_libraries(bench_${name} PRIVATE $<TARGET_NAME_IF_EXISTS:support_${tool}>)
    endif()
  endforeach()
endforeach()

# The quick table behind compare_penalties.
add_executable(bench_penalty_table EXCLUDE_FROM_ALL penalties/table.cpp)
add_dependencies(benchmarks bench_penalty_table)
set_target_properties(bench_penalty_table PROPERTIES OUTPUT_NAME penalty_table)
target_link_libraries(bench_penalty_table PRIVATE support_fermat_weber)

# A comparison that needs a compiled peer describes its build in peers/NAME.cmake.
file(GLOB peers CONFIGURE_DEPENDS peers/*.cmake)
foreach(peer IN LISTS peers)
  include(${peer})
endforeach()

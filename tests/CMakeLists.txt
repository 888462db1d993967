splitvi_require_catch()

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/examples)
target_compile_definitions(test_main PUBLIC EIGEN_RUNTIME_NO_MALLOC=)
target_link_libraries(test_main PUBLIC Catch2::Catch2 program_flags)
# Tests keep Eigen's assertions, and -Og compiles in far less time than -O3.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(test_main PUBLIC -UNDEBUG $<$<CONFIG:Release>:-Og>)
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

add_custom_target(test_programs)

# One program from the sources in some folders. They compile as one unit, because Eigen's templates dominate the
# build time, so names at file scope must differ between them.
function(add_test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;LIBRARIES")
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  if(sources)
    add_executable(test_${name} ${sources})
    set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_link_libraries(test_${name} PRIVATE test_main ${arg_LIBRARIES})
    add_dependencies(test_programs test_${name})
    add_test(NAME ${name} COMMAND test_${name})
  endif()
endfunction()

add_test_program(parts FOLDERS core maps operators parallel penalties sets simd)
add_test_program(solvers FOLDERS accuracy linear solvers subvi)

splitvi_list_folders(models ${CMAKE_CURRENT_SOURCE_DIR}/models)
foreach(model IN LISTS models)
  add_test_program(${model} FOLDERS models/${model})
endforeach()

# The folders in tools/ test the tools' libraries, in one program.
splitvi_list_tools(tools)
list(TRANSFORM tools REPLACE "(.+)" "$<TARGET_NAME_IF_EXISTS:support_\\1>")
add_test_program(readers FOLDERS tools/* LIBRARIES ${tools})

# The scripts in tools/ run the built programs as a user would.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
file(GLOB scripts CONFIGURE_DEPENDS tools/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ tool_ name ${name})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT SPLITVI_EXAMPLES=${PROJECT_BINARY_DIR}/examples)
endforeach()

# Open MPI refuses root and more ranks than cores unless told. MPI libraries leak by design. A hang ends in the time-out.
function(add_mpi_test name ranks target)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}> ${ARGN})
  set(environment OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
                  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
                  ASAN_OPTIONS=detect_leaks=0)
  set_tests_properties(${name} PROPERTIES TIMEOUT 240 RUN_SERIAL ON ENVIRONMENT "${environment}")
endfunction()

if(TARGET splitvi::mpi)
  add_subdirectory(mpi)
endif()

# The rest adds nothing under the sanitizers but compile time.
if(NOT SPLITVI_SANITIZE)
  add_subdirectory(source)
  foreach(name IN LISTS short_examples)
    if(name MATCHES "_mpi$")
      add_mpi_test(example_${name} 3 ${name})
    else()
      add_test(NAME example_${name} COMMAND ${name})
    endif()
  endforeach()
endif()

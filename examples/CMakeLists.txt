# Each NAME.cpp here is a short program. A name that ends in _mpi is built only where MPI is found.
add_custom_target(examples)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Sets `name` to the program that it made of `source`, or to nothing.
function(add_example source)
  get_filename_component(name ${source} NAME_WE)
  set(name "" PARENT_SCOPE)
  if(name MATCHES "_mpi$" AND NOT TARGET splitvi::mpi)
    return()
  endif()
  add_executable(${name} ${source})
  add_dependencies(examples ${name})
  target_link_libraries(${name} PRIVATE program_flags ${ARGN})
  if(name MATCHES "_mpi$")
    target_link_libraries(${name} PRIVATE splitvi::mpi)
  endif()
  set(name ${name} PARENT_SCOPE)
endfunction()

add_subdirectory(tools)

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  add_example(${source})
  if(name)
    # A short example solves a tiny problem, so optimising or vectorising it would take far longer than running it.
    target_compile_definitions(${name} PRIVATE EIGEN_DONT_VECTORIZE)
    target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
    set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ${SPLITVI_SANITIZE})
    list(APPEND short_examples ${name})
  endif()
endforeach()
set(short_examples ${short_examples} PARENT_SCOPE)

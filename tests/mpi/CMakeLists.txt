# One program, run on 1 to 4 ranks. Every rank runs every test, in one order, where Catch2 3 would shuffle them.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_mpi ${sources})
set_target_properties(test_mpi PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(test_mpi PRIVATE test_main splitvi::mpi)
add_dependencies(test_programs test_mpi)

foreach(ranks RANGE 1 4)
  add_mpi_test(mpi_${ranks} ${ranks} test_mpi --order decl)
endforeach()

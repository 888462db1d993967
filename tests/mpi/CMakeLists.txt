# One program, run on 1 to 4 ranks. Every rank runs every test, and a hang ends in the time-out.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_mpi ${sources})
set_target_properties(test_mpi PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(test_mpi PRIVATE test_main splitvi::mpi)

# Open MPI refuses root and more ranks than cores unless told. MPI libraries leak by design.
set(environment OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
                OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
                ASAN_OPTIONS=detect_leaks=0)
foreach(ranks RANGE 1 4)
  add_test(NAME mpi_${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_mpi>)
  set_tests_properties(mpi_${ranks} PROPERTIES TIMEOUT 240 RUN_SERIAL ON ENVIRONMENT "${environment}")
endforeach()

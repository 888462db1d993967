# splitvi::openmp and splitvi::mpi exist where OpenMP and MPI are found. The installed package runs this file
# too, so they depend on the user's machine and not on the one that made the package.
find_package(OpenMP QUIET COMPONENTS CXX)
if(TARGET OpenMP::OpenMP_CXX AND NOT TARGET splitvi::openmp)
  add_library(splitvi::openmp INTERFACE IMPORTED GLOBAL)
  target_link_libraries(splitvi::openmp INTERFACE splitvi::splitvi OpenMP::OpenMP_CXX)
endif()

find_package(MPI QUIET COMPONENTS CXX)
if(TARGET MPI::MPI_CXX AND NOT TARGET splitvi::mpi)
  add_library(splitvi::mpi INTERFACE IMPORTED GLOBAL)
  target_link_libraries(splitvi::mpi INTERFACE splitvi::splitvi MPI::MPI_CXX)
endif()

#include <algorithm>

#include "world.hpp"

// MPI's profiling interface lets a program stand between the library and MPI. This counts the calls, and
// yields while it waits, because the tests run more ranks than there may be cores.
extern "C" int MPI_Allgather(const void* given, int given_count, MPI_Datatype given_type, void* gathered,
                             int count, MPI_Datatype type, MPI_Comm communicator) {
  ++collectives.calls;
  collectives.widest = std::max(collectives.widest, count);
  MPI_Request request = MPI_REQUEST_NULL;
  int code = PMPI_Iallgather(given, given_count, given_type, gathered, count, type, communicator, &request);
  for (int done = 0; code == MPI_SUCCESS && done == 0; sched_yield())
    code = PMPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return code;
}

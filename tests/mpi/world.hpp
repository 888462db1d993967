#pragma once

#include <sched.h>

#include <cstdlib>

#include "splitvi/parallel/mpi.hpp"

/// The collective calls that the library has made, and the most scalars that one rank gave to one of them.
struct Collectives {
  long calls = 0;
  int widest = 0;
};

inline Collectives collectives;

/// All ranks. The first call starts MPI.
inline splitvi::Mpi world() {
  [[maybe_unused]] static const int registered = [] {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    return std::atexit([] { MPI_Finalize(); });
  }();
  return splitvi::Mpi{MPI_COMM_WORLD};
}

/// Whether every rank has this same value, bit for bit.
inline bool same_on_all_ranks(double value) {
  double extremes[] = {value, -value};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) sched_yield();
  return extremes[0] == -extremes[1];
}

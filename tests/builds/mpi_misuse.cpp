// What MPI forbids ends in an exception. It runs on two ranks, with OpenMP.
#include <splitvi/parallel/mpi.hpp>
#include <thread>

#include "expect.hpp"

int main() {
  const auto make_team = [] { return splitvi::Mpi{MPI_COMM_WORLD}; };
  expect(refuses(make_team, "splitvi: MPI_Init must"), "a team before MPI_Init is refused");

  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SINGLE, &level);
  splitvi::Mpi team = make_team();
  if (level == MPI_THREAD_SINGLE) {
    expect(team.threads() == 1, "the default under MPI_THREAD_SINGLE is one thread");
    team.use_threads(1 + team.rank());
    expect(refuses([&] { team.finish(); }, "splitvi: threads is 2"), "all ranks refuse the threads of one");
    std::thread([&] {
      expect(refuses([&] { team.finish(); }, "splitvi: below"), "another thread is refused");
    }).join();
  }
  team.finish();

  MPI_Comm both = MPI_COMM_NULL;
  MPI_Intercomm_create(MPI_COMM_SELF, 0, MPI_COMM_WORLD, 1 - team.rank(), 0, &both);
  expect(refuses([&] { splitvi::Mpi{both}; }, "splitvi: the communicator is an intercommunicator"),
         "an intercommunicator is refused");
  MPI_Comm_free(&both);

  MPI_Finalize();
  expect(refuses(make_team, "after MPI_Finalize"), "a new team after MPI_Finalize is refused");
  expect(refuses([&] { team.finish(); }, "after MPI_Finalize"), "an old team after MPI_Finalize is refused");
  return failures;
}

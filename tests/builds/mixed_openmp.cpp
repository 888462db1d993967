// It is compiled with and without OpenMP. Linked in either order, both halves must have the threads.
#include <splitvi/parallel/threads.hpp>

#include "expect.hpp"

int threads_without_openmp();

/// Both halves define it, and the linker keeps the first.
inline int threads_of_two() {
  splitvi::Threads team;
  team.use_threads(2);
  return team.threads();
}

#ifdef _OPENMP
int main() {
  expect(threads_of_two() == 2, "the file with OpenMP has threads");
  expect(threads_without_openmp() == 2, "the file without OpenMP shares them");
  return failures;
}
#else
int threads_without_openmp() { return threads_of_two(); }
#endif

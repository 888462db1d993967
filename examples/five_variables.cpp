// The eight runs of the co-coercive descent paper, by every method.
#include "five_variables.hpp"

#include <cstdio>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

int main() {
  std::puts("Iterations to a natural residual of 1e-6. The paper's counts are for its descent method.\n");
  std::puts(" s  start                      paper  descent  estimated      ADM     MADM  proximal    solve");
  bool all_correct = true;
  for (const five_variables::Run& run : five_variables::runs) {
    const auto count = [&](auto solver) {
      solver.warm_start(run.start());
      const auto result = solver.solve({.absolute_tolerance = 1e-6});
      all_correct =
          all_correct && result.status == vi::Status::solved && (result.x - run.solution()).norm() < 1e-5;
      return result.iterations;
    };
    std::printf("%2.0f ", run.s);
    for (const double coordinate : run.from) std::printf(" %4.1f", coordinate);
    std::printf("  %6d %8td %10td %8td %8td %9td %8td\n", run.printed_iterations,
                count(vi::CocoerciveDescent{run.problem(), {.modulus = five_variables::modulus}}),
                count(vi::CocoerciveDescent{run.problem()}), count(vi::Adm{run.problem()}),
                count(vi::Madm{run.problem()}),
                count(vi::ProximalDecomposition{run.problem(), vi::OneProjection{}}),
                count(vi::Solver{run.problem()}));
  }
  std::puts(all_correct ? "\nEvery run reached the known solution." : "\nA run missed the known solution.");
  return all_correct ? 0 : 1;
}

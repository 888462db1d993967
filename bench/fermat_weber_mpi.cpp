// Fermat-Weber on 2^23 planar points over all ranks beside rank 0 alone, one thread a rank, and the cost
// model that follows: mpirun -n 2 build/bench/fermat_weber_mpi
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>

#include "splitvi/models/fermat_weber.hpp"
#include "splitvi/parallel/mpi.hpp"
#include "support/point_clouds.hpp"

namespace {

namespace vi = splitvi;
namespace fw = splitvi::fermat_weber;
using Eigen::MatrixXd;
using vi::Index;

constexpr Index count = Index{1} << 23;

/// The best of a few runs that all ranks begin together.
double seconds_of(const std::function<void()>& run) {
  double best = HUGE_VAL;
  for (int round = 0; round < 7; ++round) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    run();
    best = std::min(best, MPI_Wtime() - start);
  }
  return best;
}

/// A reduction as wide as that of a planar pass, with no work.
double seconds_of_collective(vi::Mpi team) {
  constexpr int calls = 1000;
  vi::Reduction<double> reduction(0, vi::detail::fermat_weber::tally_width(2));
  const auto reduce = [&] {
    for (int call = 0; call < calls; ++call)
      team.reduce(reduction, [](Index /*part*/, vi::Tally<double> /*tally*/) {});
  };
  return seconds_of(reduce) / calls;
}

/// Prints a row, and returns whether the two answers agree.
bool compare(const char* name, const MatrixXd& points, const fw::Settings& settings,
             const vi::Options& options, double collective) {
  const vi::Mpi all{MPI_COMM_WORLD}, alone{MPI_COMM_SELF};
  const Index first = count * all.rank() / all.ranks(), last = count * (all.rank() + 1) / all.ranks();
  const MatrixXd shard = points.middleRows(first, last - first);
  fw::Result<> one, many;
  const double one_time = seconds_of([&] {
    if (all.rank() == 0) one = fw::Solver{alone, points, fw::unweighted, settings}.solve(options);
  });
  const double time =
      seconds_of([&] { many = fw::Solver{all, shard, fw::unweighted, settings}.solve(options); });
  if (all.rank() != 0) return true;

  // A solve takes passes × (points a rank × time a point) + (passes + 4) × log₂(ranks) × the time of one hop.
  const auto passes = static_cast<double>(many.passes);
  const double per_point = time / passes / static_cast<double>(shard.rows()), network_hop = 50e-6;
  const double predicted =
      passes * 1e9 / 64 * per_point + (passes + 4) * std::log2(64) * std::max(collective, network_hop);
  std::printf("| %s | %td | %.1f | %.1f | %.2f | %.2f | %.0f |\n", name, many.passes, 1e3 * one_time,
              1e3 * time, one_time / time, 1e9 * per_point, 1e3 * predicted);
  return one.status == many.status && std::abs(many.objective / one.objective - 1) <= 1e-9;
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const vi::Mpi all{MPI_COMM_WORLD};
  const double collective = seconds_of_collective(all);
  if (all.rank() == 0) {
    std::printf("A collective call over %d ranks takes %.2f microseconds.\n\n", all.ranks(),
                1e6 * collective);
    std::puts(
        "| Run | Passes | One rank, ms | All ranks, ms | Ratio | ns a point and pass | Predicted for 1e9 "
        "points on 64 ranks, ms |");
    std::puts("|---|---|---|---|---|---|---|");
  }
  const MatrixXd uniform = bench::uniform_points(count, 2);
  bool agree = compare("solve, uniform", uniform, {}, {.threads = 1}, collective);
  agree &= compare("solve, clustered", bench::clustered_points(count, 2), {}, {.threads = 1}, collective);
  agree &= compare("10 iterations of MADM", uniform, {.warm_start_iterations = 0},
                   {.relative_tolerance = 0, .max_iterations = 10, .threads = 1}, collective);
  if (!agree) std::fputs("The answers differ.\n", stderr);
  MPI_Finalize();
  return agree ? 0 : 1;
}

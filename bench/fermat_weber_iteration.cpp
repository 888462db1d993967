// One iteration of MADM on Fermat-Weber: the fused sweep beside the generic path and a plain stream of the
// same bytes, on two threads, and on ten times the points. Each benchmark alternates between its two sides,
// and reports the best time of each and their ratio.
#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>

#include "splitvi/maps/identity.hpp"
#include "splitvi/models/fermat_weber.hpp"
#include "splitvi/operators/sum_of_norms.hpp"
#include "splitvi/operators/zero_operator.hpp"
#include "splitvi/sets/whole_space.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"
#include "support/point_clouds.hpp"

namespace {

namespace vi = splitvi;
namespace fw = splitvi::fermat_weber;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using vi::Index;

constexpr Index million = Index{1} << 20;

struct Instance {
  MatrixXd points;
  VectorXd weights;

  Instance(Index count, Index dimension)
      : points(bench::uniform_points(count, dimension)), weights(bench::uniform_points(count, 1, 2) / 10) {}
};

/// The self-adaptive rule from the paper's start with β₀ = 1.
auto fused_solver(const Instance& problem) {
  fw::Splitting splitting{problem.points, problem.weights};
  splitting.start_at_zero(1.0);
  return vi::Madm{std::move(splitting)};
}

auto generic_solver(const Instance& problem) {
  const Index l = problem.points.rows(), n = problem.points.cols();
  vi::Madm solver{
      vi::Problem{vi::Block{vi::SumOfNorms{problem.weights, n}, vi::WholeSpace{}, vi::Identity{l * n}},
                  vi::Block{vi::ZeroOperator{}, vi::WholeSpace{}, vi::StackedIdentity{n, l, -1}},
                  VectorXd(-problem.points.transpose().reshaped())},
      vi::SelfAdaptivePenalty{}, vi::ResolventSubVi{}, vi::ResolventSubVi{}};
  solver.set_penalty(vi::block_penalty(VectorXd::Ones(l), n));
  return solver;
}

/// The seconds between the observer's two calls, which leave out the set-up and the result.
template <class Solver>
double time_iteration(Solver& solver, int threads = 1) {
  double seconds = 0;
  solver.solve({.absolute_tolerance = 0, .max_iterations = 1, .threads = threads},
               [&](const vi::Progress& progress) { seconds = progress.seconds - seconds; });
  return seconds;
}

/// Reads b and a, and reads and writes θ and β, like the sweep.
double time_stream(const Instance& problem, MatrixXd& theta, VectorXd& beta) {
  const auto start = std::chrono::steady_clock::now();
  theta += problem.points;
  beta += problem.weights;
  benchmark::ClobberMemory();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Side {
  std::string name;
  std::function<double()> seconds;
};

void compare(benchmark::State& state, const Side& top, const Side& bottom) {
  double best_top = HUGE_VAL, best_bottom = HUGE_VAL;
  for ([[maybe_unused]] const auto round : state) {
    best_top = std::min(best_top, top.seconds());
    best_bottom = std::min(best_bottom, bottom.seconds());
  }
  state.counters[top.name + "_ms"] = 1e3 * best_top;
  state.counters[bottom.name + "_ms"] = 1e3 * best_bottom;
  state.counters["ratio"] = best_top / best_bottom;
}

void generic_over_fused(benchmark::State& state) {
  const Instance problem(million, state.range(0));
  auto generic = generic_solver(problem);
  auto fused = fused_solver(problem);
  compare(state, {"generic", [&] { return time_iteration(generic); }},
          {"fused", [&] { return time_iteration(fused); }});
  if (!fused.splitting().y().isApprox(generic.splitting().y(), 1e-10))
    state.SkipWithError("the iterates differ");
}

void fused_over_stream(benchmark::State& state) {
  const Instance problem(million, state.range(0));
  auto fused = fused_solver(problem);
  MatrixXd theta = problem.points;
  VectorXd beta = problem.weights;
  compare(state, {"fused", [&] { return time_iteration(fused); }},
          {"stream", [&] { return time_stream(problem, theta, beta); }});
}

void one_thread_over_two(benchmark::State& state) {
  const Instance problem(million, state.range(0));
  auto one = fused_solver(problem), two = fused_solver(problem);
  compare(state, {"one", [&] { return time_iteration(one, 1); }},
          {"two", [&] { return time_iteration(two, 2); }});
  if (one.splitting().lambda() != two.splitting().lambda()) state.SkipWithError("the bits differ");
}

/// The smaller problem has 2^22 coordinates or more, and with θ is out of cache.
void ten_times_the_points(benchmark::State& state) {
  const Index n = state.range(0), count = std::max(4 * million / n, million / 2);
  const Instance few(count, n), many(10 * count, n);
  auto small = fused_solver(few), large = fused_solver(many);
  // Both sides run equally long, so that neither fits more easily between two disturbances of the machine.
  const auto mean_of_ten = [&] {
    double seconds = 0;
    for (int i = 0; i < 10; ++i) seconds += time_iteration(small);
    return seconds / 10;
  };
  compare(state, {"large", [&] { return time_iteration(large); }}, {"small", mean_of_ten});
}

#ifdef __GLIBC__
/// The most heap that `solve` holds in either phase, over the bytes of the points and weights.
void memory_over_input(benchmark::State& state) {
  const auto heap = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  const Instance problem(million, state.range(0));
  const auto added = [&](const fw::Settings& settings) {
    const double before = heap();
    double most = 0;
    fw::Solver{problem.points, problem.weights, settings}.solve(
        {.max_iterations = 3},
        [&](const vi::Progress& /*progress*/) { most = std::max(most, heap() - before); });
    return most / static_cast<double>(sizeof(double)) /
           static_cast<double>(problem.points.size() + problem.weights.size());
  };
  for ([[maybe_unused]] const auto round : state) {
    state.counters["warm_start"] = added({});
    state.counters["madm"] = added({.warm_start_iterations = 0});
  }
}
BENCHMARK(memory_over_input)->ArgName("n")->Arg(2)->Arg(16)->Iterations(1)->Unit(benchmark::kMillisecond);
#endif

template <int rounds>
void sizes(benchmark::internal::Benchmark* run) {
  run->ArgName("n")->Arg(2)->Arg(16)->Iterations(rounds)->Unit(benchmark::kMillisecond);
}

BENCHMARK(generic_over_fused)->Apply(sizes<4>);
BENCHMARK(fused_over_stream)->Apply(sizes<15>);
BENCHMARK(one_thread_over_two)->Apply(sizes<20>);
BENCHMARK(ten_times_the_points)->Apply(sizes<5>);

}  // namespace

BENCHMARK_MAIN();

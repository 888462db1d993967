// `solve` against the extragradient method, on problems built around a known solution. Every answer is judged
// by the natural residual, computed here from its definition.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <cstdio>

#include "support/extragradient.hpp"
#include "support/problem_suite.hpp"

namespace {

constexpr double tolerance = 1e-6;

struct Cost {
  double seconds = 0, calls = 0;
};

/// What the cases that ran add up to.
struct Totals {
  int cases = 0, slower = 0;
  double log_calls = 0, log_seconds = 0, worst_rescaled = 0;

  void print() const {
    std::fprintf(stderr,
                 "\n%d cases solved. Extragradient over solve, geometric means: %.1f in operator calls, %.2f "
                 "in time.\n",
                 cases, std::exp(log_calls / cases), std::exp(log_seconds / cases));
    std::fprintf(stderr, "solve is slower on %d. Other units multiply its iterations by at most %.2f.\n",
                 slower, worst_rescaled);
  }
};

/// The least time of the runs that fit in 0.2 s, or nothing if `method` misses the tolerance.
template <std::invocable Method>
std::optional<Cost> measure(const planted::Instance& problem, const Method& method) {
  Cost cost{.seconds = HUGE_VAL};
  for (double spent = 0; spent < 0.2;) {
    const long calls = problem.calls();
    const auto start = std::chrono::steady_clock::now();
    const std::optional<vi::Point<double>> point = method();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    cost = {std::min(cost.seconds, taken.count()), static_cast<double>(problem.calls() - calls)};
    if (!point || !(problem.residual(*point) <= tolerance)) return std::nullopt;
    spent += taken.count();
  }
  return cost;
}

/// The most iterations with the operators or the rows times 1e±4, over those with neither, to the same
/// relative residual. Each answer, taken back to the first units, must have a natural residual of at most
/// 1e-4.
std::optional<double> rescaled_iterations(const bench::Case& kind, const planted::Instance& problem) {
  double first = 0, most = 0;
  for (const auto& [forces, rows] : {std::pair{1.0, 1.0}, {1e-4, 1.0}, {1e4, 1.0}, {1.0, 1e-4}, {1.0, 1e4}}) {
    auto result =
        bench::solve(kind, problem.scaled(forces, rows), {.relative_tolerance = tolerance, .threads = 1});
    result.lambda *= rows / forces;
    if (result.status != vi::Status::solved || !(problem.residual(result) <= 1e-4)) return std::nullopt;
    double& count = first == 0 ? first : most;
    count = std::max(count, static_cast<double>(result.iterations));
  }
  return most / first;
}

void compare(benchmark::State& state, const bench::Case& kind, Totals* totals) {
  const planted::Instance problem(kind.recipe);
  for ([[maybe_unused]] const auto run : state) {
    const auto ours = measure(problem, [&] {
      return bench::solve(kind, problem, {.absolute_tolerance = tolerance, .threads = 1});
    });
    const auto baseline =
        measure(problem, [&] { return bench::Extragradient(problem).solve(tolerance, 1'000'000); });
    const auto rescaled = rescaled_iterations(kind, problem);
    if (!ours || !baseline || !rescaled) {
      state.SkipWithError(baseline ? "solve did not converge" : "the baseline did not converge");
      break;
    }
    state.SetIterationTime(ours->seconds);
    state.counters = {{"calls", ours->calls},
                      {"call_ratio", baseline->calls / ours->calls},
                      {"time_ratio", baseline->seconds / ours->seconds},
                      {"rescaled", *rescaled}};
    ++totals->cases;
    totals->slower += ours->seconds > baseline->seconds ? 1 : 0;
    totals->log_calls += std::log(baseline->calls / ours->calls);
    totals->log_seconds += std::log(baseline->seconds / ours->seconds);
    totals->worst_rescaled = std::max(totals->worst_rescaled, *rescaled);
  }
}

}  // namespace

int main(int argc, char** argv) {
  Totals totals;
  for (const bench::Case& kind : bench::problem_suite()) {
    benchmark::RegisterBenchmark(kind.name.c_str(), compare, kind, &totals)
        ->Iterations(1)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  if (totals.cases > 0) totals.print();
}

// `solve` against the extragradient method, on problems built around a known solution. Every answer is judged
// by the natural residual, computed here from its definition.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <iostream>

#include "support/extragradient.hpp"
#include "support/problem_suite.hpp"

namespace {

constexpr double tolerance = 1e-6;
constexpr std::chrono::seconds patience(60);

struct Cost {
  double seconds = 0, calls = 0;
  bool converged = false;
};

/// What the cases that ran add up to.
struct Totals {
  int cases = 0, slower = 0, cut_off = 0;
  double log_calls = 0, log_seconds = 0, worst_rescaled = 0;

  void add(const Cost& ours, const Cost& baseline, double rescaled) {
    ++cases;
    slower += ours.seconds > baseline.seconds ? 1 : 0;
    cut_off += baseline.converged ? 0 : 1;
    log_calls += std::log(baseline.calls / ours.calls);
    log_seconds += std::log(baseline.seconds / ours.seconds);
    worst_rescaled = std::max(worst_rescaled, rescaled);
  }

  void print() const {
    std::cerr << "\nCases solved: " << cases << "\nExtragradient was cut off on: " << cut_off
              << "\nExtragradient was faster on: " << slower
              << "\nIts operator calls over ours, geometric mean: " << std::exp(log_calls / cases)
              << "\nIts time over ours, geometric mean: " << std::exp(log_seconds / cases)
              << "\nIterations in other units over the first, at most: " << worst_rescaled << '\n';
  }
};

/// The least time of the runs that fit in 0.2 s.
template <std::invocable Method>
Cost measure(const planted::Instance& problem, const Method& method) {
  Cost cost{.seconds = HUGE_VAL};
  for (double spent = 0; spent < 0.2;) {
    const long calls = problem.calls();
    const auto start = std::chrono::steady_clock::now();
    const vi::Point<double> point = method();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    cost = {std::min(cost.seconds, taken.count()), static_cast<double>(problem.calls() - calls)};
    cost.converged = problem.residual(point) <= tolerance;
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
    auto result = bench::solve(kind, problem.scaled(forces, rows),
                               {.relative_tolerance = tolerance, .time_limit = patience, .threads = 1});
    result.lambda *= rows / forces;
    if (result.status != vi::Status::solved || !(problem.residual(result) <= 1e-4)) return std::nullopt;
    double& count = first == 0 ? first : most;
    count = std::max(count, static_cast<double>(result.iterations));
  }
  return most / first;
}

/// The baseline is cut off at five times our time, or 2 s if that is more. It is then charged only what it
/// had spent, which understates the ratios.
void compare(benchmark::State& state, const bench::Case& kind, Totals* totals) {
  const planted::Instance problem(kind.recipe);
  for ([[maybe_unused]] const auto run : state) {
    const Cost ours = measure(problem, [&] {
      return bench::solve(kind, problem,
                          {.absolute_tolerance = tolerance, .time_limit = patience, .threads = 1});
    });
    const auto rescaled = ours.converged ? rescaled_iterations(kind, problem) : std::nullopt;
    if (!rescaled) {
      state.SkipWithError("solve did not converge");
      break;
    }
    const std::chrono::duration<double> limit(std::max(2.0, 5 * ours.seconds));
    const Cost baseline =
        measure(problem, [&] { return bench::Extragradient(problem).solve(tolerance, limit); });
    state.SetIterationTime(ours.seconds);
    state.SetLabel(baseline.converged ? "" : "baseline cut off");
    state.counters = {{"calls", ours.calls},
                      {"call_ratio", baseline.calls / ours.calls},
                      {"time_ratio", baseline.seconds / ours.seconds},
                      {"rescaled", *rescaled}};
    totals->add(ours, baseline, *rescaled);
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

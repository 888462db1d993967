// Times each penalty rule on each problem, over first penalties, steps γ and sizes. compare_penalties prints
// the iterations alone, in far less time.
#include <benchmark/benchmark.h>

#include <string>

#include "penalties/rules.hpp"

namespace {

using namespace penalty_bench;

/// Some seconds for a run that does not converge.
constexpr Index most_work = 1'000'000'000;

/// A run that does not converge is no error: the CSV reporter needs the same counters in every row.
template <class Problem>
void run(benchmark::State& state, const Contender<Problem>& rule, Index size, const Setting& setting) {
  const Problem problem(size);
  vi::Options options = support::weber::paper_options();
  options.max_iterations = iteration_limit(problem.numbers(), most_work);
  options.threads = 1;
  Outcome outcome;
  for ([[maybe_unused]] auto _ : state) outcome = rule.solve(problem, setting, options);
  const bool converged = outcome.status == vi::Status::solved;
  if (!converged) state.SetLabel(vi::detail::join("not converged: ", outcome.status));
  state.counters["converged"] = converged ? 1 : 0;
  // Google Benchmark has "iterations" of its own: the repeats of a whole solve.
  state.counters["solver_iterations"] = static_cast<double>(outcome.iterations);
  state.counters["operator_calls"] = static_cast<double>(outcome.operator_calls);
  state.counters["residual"] = outcome.residual;
}

/// Every β₀ and γ at the smallest size, and the larger sizes from β₀ = 1 with γ = 1.
template <class Problem>
void add_problem(std::type_identity<Problem> /*problem*/) {
  const std::vector<Index> sizes = Problem::sizes();
  for (const Contender<Problem>& rule : contenders<Problem>()) {
    const auto add = [&](Index size, const Setting& setting) {
      const std::string name = vi::detail::join(Problem::name, '/', rule.name, "/size:", size,
                                                "/beta0:", setting.beta0, "/gamma:", setting.gamma);
      benchmark::RegisterBenchmark(name.c_str(), run<Problem>, rule, size, setting)
          ->Unit(benchmark::kMillisecond);
    };
    for (const double beta0 : first_penalties) add(sizes[0], {.beta0 = beta0});
    for (const double gamma : {0.5, 1.3, 1.6}) add(sizes[0], {.gamma = gamma});
    for (std::size_t i = 1; i < sizes.size(); ++i) add(sizes[i], {});
  }
}

}  // namespace

int main(int argc, char** argv) {
  for_each_problem([](auto problem) { add_problem(problem); });
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}

// `solve` on problems from the literature and from practice, with an operator and a projection alone. Every
// answer is judged by its distance from an independent one.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <string>

#include "splitvi/solvers/solve.hpp"
#include "support/literature/trial.hpp"

namespace {

using literature::Start;
using literature::Trial;

constexpr double accuracy = 1e-4;

struct Outcome {
  bool solved;
  double error, calls, seconds;

  int wrongly_solved() const { return solved && !(error <= accuracy) ? 1 : 0; }
};

Outcome run(const Trial& trial) {
  const auto result = vi::solve(trial.posed(), trial.start, {.time_limit = std::chrono::seconds(60)});
  return {result.status == vi::Status::solved, trial.error(result.x),
          static_cast<double>(result.operator_calls), result.seconds};
}

/// The time, calls and error are those from the origin. `worst_error` is over three starts, each in the
/// problem's own units and in random ones from 1e-4 to 1e4, and `unit_cost` is the geometric mean of what
/// those do to the calls.
void one_kind(benchmark::State& state, literature::Kind kind, Index scale) {
  for ([[maybe_unused]] const auto pass : state) {
    double worst = 0, log_cost = 0, unsolved = 0, wrong = 0;
    for (const Start from : {Start::origin, Start::distant, Start::close}) {
      const Outcome plain = run({kind, 1, scale, from, 1}), rescaled = run({kind, 1, scale, from, 1e4});
      worst = std::max({worst, plain.error, rescaled.error});
      log_cost += std::log(rescaled.calls / plain.calls) / 3;
      unsolved += (plain.solved ? 0 : 1) + (rescaled.solved ? 0 : 1);
      wrong += plain.wrongly_solved() + rescaled.wrongly_solved();
      if (from != Start::origin) continue;
      state.SetIterationTime(plain.seconds);
      state.counters = {{"calls", plain.calls}, {"error", plain.error}};
    }
    state.counters.insert({{"worst_error", worst},
                           {"unit_cost", std::exp(log_cost)},
                           {"unsolved", unsolved},
                           {"wrongly_solved", wrong}});
  }
}

void drawn(benchmark::State& state) {
  for ([[maybe_unused]] const auto pass : state) {
    double unsolved = 0, wrong = 0, worst = 0;
    for (std::uint64_t seed = 0; seed < static_cast<std::uint64_t>(state.range(0)); ++seed) {
      const Outcome outcome = run(Trial::draw(seed, seed % 4 == 0 ? 2 : 1));
      unsolved += outcome.solved ? 0 : 1;
      wrong += outcome.wrongly_solved();
      if (outcome.solved) worst = std::max(worst, outcome.error);
    }
    state.counters = {{"unsolved", unsolved}, {"wrongly_solved", wrong}, {"worst_error", worst}};
  }
}

}  // namespace

int main(int argc, char** argv) {
  for (const literature::Kind kind : literature::kinds()) {
    Index last_size = 0;
    for (const Index scale : {1, 5}) {
      const Trial trial(kind, 1, scale, Start::origin, 1);
      const Index size = trial.problem.x.size() + trial.problem.y.size();
      if (std::exchange(last_size, size) == size) continue;
      benchmark::RegisterBenchmark((trial.problem.name + '/' + std::to_string(size)).c_str(), one_kind, kind,
                                   scale)
          ->Iterations(1)
          ->UseManualTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmark::RegisterBenchmark("drawn", drawn)->Arg(2000)->Iterations(1)->Unit(benchmark::kSecond);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
}

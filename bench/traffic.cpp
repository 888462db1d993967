// Traffic equilibria of the public networks in $SPLITVI_DATA/tntp, to a relative gap of 1e-10.
#include "splitvi/models/traffic.hpp"

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <optional>
#include <string>

#include "tools/traffic/input/scenario.hpp"

namespace {

namespace traffic = splitvi::traffic;
namespace tntp = support::traffic;

struct Case {
  std::string name;
  std::optional<double> objective{};  ///< The known one.
  tntp::Factors factors{};
  std::optional<double> capacity_limit{};
  std::optional<tntp::Junctions> junctions{};
};

struct Loaded {
  tntp::NetworkFile net;
  traffic::Demand demand;
};

Loaded load(const Case& problem) {
  const std::string stem = std::string(std::getenv("SPLITVI_DATA")) + "/tntp/" + problem.name;
  support::LineReader links(stem + "_net.tntp"), trips(stem + "_trips.tntp");
  Loaded loaded{tntp::read_network(links), tntp::read_trips(trips).demand};
  if (problem.capacity_limit) limit_flows(loaded.net, *problem.capacity_limit);
  return loaded;
}

/// The least time of three for the library's Dijkstra search from every origin, and nothing else.
double seconds_of_one_round(const Loaded& data, const Eigen::VectorXd& costs, int threads) {
  splitvi::detail::traffic::RouteSet routes(data.net.network, {{data.demand}}, {.search_memory = 0});
  routes.begin(threads);
  double least = HUGE_VAL;
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    benchmark::DoNotOptimize(routes.shortest_total(costs));
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

/// Of the whole process so far.
double peak_mebibytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

void report(benchmark::State& state, const traffic::Result& result) {
  if (result.status != splitvi::Status::solved) state.SkipWithError("not solved");
  state.counters["gap"] = result.gap;
  state.counters["rounds"] = static_cast<double>(result.rounds);
  state.counters["iterations"] = static_cast<double>(result.iterations);
}

/// From the data in memory to the result with its routes.
void solve(benchmark::State& state, const Case& problem) {
  const Loaded data = load(problem);
  const splitvi::Options options{.threads = static_cast<int>(state.range(0))};
  traffic::Result result;
  const auto start = std::chrono::steady_clock::now();
  for ([[maybe_unused]] auto repeat : state) {
    result = !problem.junctions ? traffic::solve(data.net.network, data.demand,
                                                 bpr_costs(data.net, problem.factors), options)
                                : traffic::solve(data.net.network, data.demand,
                                                 junction_costs(data.net, *problem.junctions), options);
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  report(state, result);
  if (problem.objective) {
    const double error = std::abs(result.objective.value_or(0) / *problem.objective - 1);
    if (!(error <= 1e-9)) state.SkipWithError("not the known objective");
    state.counters["objective_error"] = error;
  }
  const double round = seconds_of_one_round(data, result.costs, options.threads);
  state.counters["round_ms"] = 1000 * round;
  state.counters["solve/round"] = elapsed.count() / static_cast<double>(state.iterations()) / round;
  state.counters["peak_MiB"] = peak_mebibytes();
}

/// Every demand moves by 1%, up and down in turn, and the solver goes on from the last answer.
void update_demand(benchmark::State& state, const Case& problem) {
  Loaded data = load(problem);
  traffic::Solver solver(data.net.network, data.demand, bpr_costs(data.net, problem.factors));
  traffic::Result result = solver.solve();
  double factor = 1.01;
  for ([[maybe_unused]] auto repeat : state) {
    for (traffic::Trips& trips : data.demand) trips.flow *= factor;
    factor = 1 / factor;
    solver.update_demand(data.demand);
    result = solver.solve({.threads = 1});
  }
  report(state, result);
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (std::getenv("SPLITVI_DATA") == nullptr) {
    std::cerr << "Skipped: SPLITVI_DATA is not set. See docs/traffic.md.\n";
    return 0;
  }
  const Case chicago{"ChicagoSketch", 17313018.7387477, {0.02, 0.04}};
  const auto add = [](const std::string& name, auto run, const Case& problem) {
    const std::string label = name + '/' + problem.name + (problem.capacity_limit ? "-limited" : "");
    return benchmark::RegisterBenchmark(label.c_str(), run, problem)
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
  };
  for (const Case& problem : {Case{"SiouxFalls", 4231335.28710744}, Case{"SiouxFalls", 4327638.55477, {}, 2},
                              Case{"Anaheim", 1286032.17109602}, Case{"berlin-tiergarten", 683234.569267},
                              Case{"Barcelona", 1265654.92203176},
                              Case{.name = "Winnipeg-Asym", .junctions = tntp::Junctions{7, 400}}, chicago,
                              Case{"berlin-center", 20817213.1986}, Case{"Hessen-Asym"}, Case{"Austin"}}) {
    add("solve", solve, problem)->ArgName("threads")->Arg(1)->Arg(2);
  }
  add("update_demand", update_demand, chicago);
  benchmark::RunSpecifiedBenchmarks();
}

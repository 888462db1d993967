// How fast the fermat_weber tool reads ten million clean rows from the page cache, on one thread.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "splitvi/core/random.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/read_points.hpp"

namespace {

using splitvi::detail::Random;
using support::format_number;
using RowMaker = std::string (*)(Random&);

constexpr std::size_t distinct_rows = 250'000, repeats = 40;

std::string short_decimals(Random& random) {
  return format_number(random.uniform(10, 100), 8) + ',' + format_number(random.uniform(10, 100), 8) + ',' +
         format_number(random.uniform(1, 10), 4);
}

std::string full_precision(Random& random) {
  return format_number(random.normal()) + ',' + format_number(random.normal());
}

std::string named_places(Random& random) {
  return "shop " + std::to_string(random.below(10'000'000)) + ',' + format_number(random.uniform(47, 55), 7) +
         ',' + format_number(random.uniform(6, 15), 7) + ',' + std::to_string(random.below(1000));
}

std::string small_integers(Random& random) {
  return std::to_string(random.below(1000)) + ',' + std::to_string(random.below(1000));
}

void write_table(const std::filesystem::path& path, const char* header, RowMaker make_row) {
  Random random(1);
  std::string rows;
  for (std::size_t i = 0; i < distinct_rows; ++i) rows.append(make_row(random)) += '\n';
  std::ofstream file(path, std::ios::binary);
  file << header << '\n';
  for (std::size_t i = 0; i < repeats; ++i) file << rows;
}

void read_table(benchmark::State& state, const char* header, RowMaker make_row) {
  const auto path = std::filesystem::temp_directory_path() / ("splitvi-" + std::to_string(getpid()) + ".csv");
  write_table(path, header, make_row);
  for ([[maybe_unused]] auto _ : state) {
    support::LineReader lines(path);
    if (support::weber::read_points(lines, {}).size() != distinct_rows * repeats)
      state.SkipWithError("rows are missing");
  }
  const auto megabytes = static_cast<double>(std::filesystem::file_size(path)) / 1e6;
  state.counters["MB"] = benchmark::Counter(megabytes, benchmark::Counter::kIsIterationInvariantRate);
  std::filesystem::remove(path);
}

void configure(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseRealTime()->Iterations(3);
}

BENCHMARK_CAPTURE(read_table, short_decimals, "x,y,weight", short_decimals)->Apply(configure);
BENCHMARK_CAPTURE(read_table, full_precision, "x,y", full_precision)->Apply(configure);
BENCHMARK_CAPTURE(read_table, named_places, "name,lat,lon,demand", named_places)->Apply(configure);
BENCHMARK_CAPTURE(read_table, small_integers, "x,y", small_integers)->Apply(configure);

}  // namespace

BENCHMARK_MAIN();

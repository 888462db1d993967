// clang-format off
// Links: examples/tools/common/output/svg.cpp examples/tools/traffic/output/map.cpp
// Links: examples/tools/traffic/output/tables.cpp examples/tools/traffic/input/scenario.cpp
// Links: examples/tools/traffic/input/fields.cpp examples/tools/traffic/input/metadata.cpp
// Links: examples/tools/traffic/input/table_file.cpp examples/tools/traffic/input/link_columns.cpp
// Links: examples/tools/traffic/input/network_file.cpp examples/tools/traffic/input/trips_file.cpp
// Links: examples/tools/traffic/input/node_file.cpp
// clang-format on
#include "fuzz/traffic.hpp"

#include <cstdint>

#include "splitvi/models/traffic.hpp"
#include "tools/traffic/output/map.hpp"
#include "tools/traffic/output/tables.hpp"

namespace {

/// Whatever the readers accept must be solved or refused, and then written, without a fault.
void solve_and_write(FuzzedFiles files, std::size_t choice) {
  namespace tntp = support::traffic;
  if (choice % 2 == 0) tntp::limit_flows(*files.net, 2);
  const auto solve = [&](auto costs) {
    return splitvi::traffic::solve(files.net->network, files.trips->demand, costs, {.max_iterations = 60});
  };
  try {
    const auto result =
        choice % 3 == 0 ? solve(junction_costs(*files.net, {2, 3})) : solve(bpr_costs(*files.net));
    const bool true_claim = result.gap <= 1e-10 && result.flows.allFinite() && result.costs.allFinite();
    if (result.status == splitvi::Status::solved && !true_claim) throw std::logic_error("a false claim");
    tntp::flow_table(result, files.net->network.closed_links);
    tntp::skim_table(result);
    tntp::route_table(result);
    if (files.places)
      tntp::draw_map("fuzz", result, saturations(*files.net, {}, result.flows), *files.places);
  } catch (const support::InputError&) {        // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  } catch (const splitvi::traffic::NoRoute&) {  // NOLINT(bugprone-empty-catch)
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  FuzzedFiles files = read_fuzzed_files({reinterpret_cast<const char*>(data), size});
  if (files.net && files.trips) solve_and_write(std::move(files), size);
  return 0;
}

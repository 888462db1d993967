// The traffic equilibrium of a road network in the TNTP format. See docs/traffic.md.
#include "splitvi/models/traffic.hpp"

#include <filesystem>
#include <iostream>

#include "tools/common/monitor.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/traffic/output/map.hpp"
#include "tools/traffic/output/report.hpp"
#include "tools/traffic/output/tables.hpp"
#include "tools/traffic/request.hpp"

namespace {

namespace traffic = splitvi::traffic;
using namespace support::traffic;

traffic::Result assign(const Request& request, const NetworkFile& net, const TripsFile& trips) {
  support::Monitor monitor(request.verbose);
  const auto solve = [&](auto costs) {
    return traffic::solve(net.network, trips.demand, std::move(costs), request.options, monitor);
  };
  try {
    return request.junctions ? solve(junction_costs(net, *request.junctions)) : solve(bpr_costs(net));
  } catch (const traffic::NoRoute& error) {
    reject_pair(trips, error);
  }
}

/// Solves Braess's network again without its last link, the shortcut.
std::string show_paradox(const Request& request, Inputs inputs, const traffic::Result& open) {
  inputs.net.network.links.pop_back();
  inputs.net.roads.pop_back();
  const traffic::Result closed = assign(request, inputs.net, inputs.trips);
  const bool solved = closed.status == splitvi::Status::solved && open.status == splitvi::Status::solved;
  return solved ? paradox_report(closed, open) : "";
}

void write_outputs(const Request& request, const Inputs& inputs, const traffic::Result& result) {
  if (!request.flows.empty()) support::write_file(request.flows, flow_table(result));
  if (!request.routes.empty()) support::write_file(request.routes, route_table(result));
  if (request.plot.empty()) return;
  const std::string title = std::filesystem::path(inputs.net.name).filename().string();
  const std::vector<double> congestion = saturations(inputs.net, request.junctions, result.flows);
  support::write_file(request.plot, draw_map(title, result, congestion, inputs.places));
}

int run(const Request& request) {
  const Inputs inputs = read_inputs(request);
  const traffic::Result result = assign(request, inputs.net, inputs.trips);
  write_outputs(request, inputs, result);

  std::ostream& report = request.writes_to_standard_output() ? std::cerr : std::cout;
  if (request.built_in() && !request.json) report << show_paradox(request, inputs, result);
  report << (request.json ? json_report(result).dump() : text_report(result));
  return support::exit_code(result.status);
}

}  // namespace

int main(int argc, char** argv) {
  return support::run_tool("traffic", [&] {
    const std::optional<Request> request = parse_request(argc, argv);
    return request ? run(*request) : 0;
  });
}

// The traffic equilibrium of a road network, from TNTP files or CSV tables. See docs/traffic_tool.md.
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

traffic::Result assign(const Request& request, const Inputs& inputs) {
  support::Monitor monitor(request.verbose);
  const auto solve = [&]<class Costs>(Costs costs) {
    const splitvi::Goal goal(request.options, traffic::Solver<Costs>::default_tolerance);
    return traffic::Solver(inputs.net.network, inputs.fleet.classes, std::move(costs),
                           {.skip_unreachable = request.skip_unreachable})
        .solve(goal, monitor);
  };
  try {
    const Factors& factors = inputs.fleet.shared;
    return request.junctions ? solve(junction_costs(inputs.net, *request.junctions, factors))
                             : solve(bpr_costs(inputs.net, factors));
  } catch (const traffic::NoRoute& error) {
    reject_pairs(inputs.trips, error);
  }
}

/// Solves Braess's network again without its last link, the shortcut.
std::string show_paradox(const Request& request, Inputs inputs, const traffic::Result& open) {
  inputs.net.network.closed_links.push_back(std::ssize(inputs.net.roads) - 1);
  const traffic::Result closed = assign(request, inputs);
  const bool solved = closed.status == splitvi::Status::solved && open.status == splitvi::Status::solved;
  return solved ? paradox_report(closed, open, inputs.fleet) : "";
}

void write_outputs(const Request& request, const Inputs& inputs, const traffic::Result& result) {
  if (!request.flows.empty())
    support::write_file(request.flows, flow_table(result, inputs.net.network.closed_links));
  if (!request.routes.empty()) support::write_file(request.routes, route_table(result));
  if (!request.skims.empty()) support::write_file(request.skims, skim_table(result));
  if (request.plot.empty()) return;
  const std::string title = std::filesystem::path(inputs.net.name).filename().string();
  const std::vector<double> congestion = saturations(inputs.net, request.junctions, result.flows);
  support::write_file(request.plot, draw_map(title, result, congestion, inputs.places));
}

int run(const Request& request) {
  const Inputs inputs = read_inputs(request);
  const traffic::Result result = assign(request, inputs);
  write_outputs(request, inputs, result);

  std::ostream& report = request.writes_to_standard_output() ? std::cerr : std::cout;
  if (request.built_in() && !request.json) report << show_paradox(request, inputs, result);
  report << (request.json ? json_report(result, inputs.fleet).dump() : text_report(result, inputs.fleet));
  return support::exit_code(result.status);
}

}  // namespace

int main(int argc, char** argv) {
  return support::run_tool("traffic", [&] {
    const std::optional<Request> request = parse_request(argc, argv);
    return request ? run(*request) : 0;
  });
}

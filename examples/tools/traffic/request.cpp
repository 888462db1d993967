#include "tools/traffic/request.hpp"

#include "tools/common/output/output_file.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"
#include "tools/traffic/input/braess.hpp"
#include "tools/traffic/output/map.hpp"

namespace support::traffic {
namespace {

void check_combination(const Request& request) {
  if (!request.built_in() && request.trips.empty()) throw InputError("NET needs TRIPS after it (see --help)");
  if (!request.nodes.empty() && request.plot.empty()) throw InputError("--nodes is only of use with --plot");
  if (!request.plot.empty() && request.nodes.empty() && !request.built_in()) {
    throw InputError("--plot needs --nodes FILE, the places of the nodes");
  }
  check_outputs({request.flows, request.routes, request.plot},
                {request.network, request.trips, request.nodes});
}

template <class File>
File read_either(File (*read)(LineReader&), const std::string& path, std::string_view built_in) {
  LineReader lines = path.empty() ? LineReader::from_memory(built_in, "Braess's network") : LineReader(path);
  return read(lines);
}

void check_places(const Request& request, const Inputs& inputs) {
  const std::vector<model::Link>& links = inputs.net.network.links;
  const std::size_t unplaced = count_unplaced(links, inputs.places);
  if (unplaced == links.size()) throw InputError(request.nodes, "it places both ends of none of the links");
  if (unplaced == 0) return;
  note("note: " + request.nodes + ": the map leaves out " + count_of(unplaced, "link") +
       " with an end that has no place");
}

}  // namespace

std::optional<Request> parse_request(int argc, const char* const* argv) {
  Request request;
  std::optional<double> gap;
  CommandLine line(
      "traffic",
      "Finds the traffic equilibrium of a road network in the TNTP format: the flows at which no\n"
      "traveller has a cheaper route. With no files it shows Braess's paradox.",
      "traffic SiouxFalls_net.tntp SiouxFalls_trips.tntp --capacity-limit 2 --flows flows.tntp");
  line.text("NET", "FILE", request.network, "The links");
  line.text("TRIPS", "FILE", request.trips, "The demand");
  line.number("--gap", "GAP", gap, 0, "The relative gap to reach (default 1e-10)");
  line.number("--toll-factor", "FACTOR", request.toll_factor, 0,
              "Cost of a unit of toll (default: the file's <TOLL FACTOR>, or 0)");
  line.number("--distance-factor", "FACTOR", request.distance_factor, 0,
              "Cost of a unit of length (default: the file's <DISTANCE FACTOR>, or 0)");
  line.number("--capacity-limit", "K", request.capacity_limit, 0,
              "Hold every flow to K times its link's capacity");
  line.custom(
      "--junctions", "T,C", [&](const std::string& text) { request.junctions = parse_junctions(text); },
      "Junction costs over a period T: links of type 0 give way, with capacity C");
  line.text("--flows", "FILE", request.flows, "Write the flow and cost of each link");
  line.text("--routes", "FILE", request.routes, "Write the used routes as CSV");
  line.text("--nodes", "FILE", request.nodes, "Read the places of the nodes, for --plot");
  line.text("--plot", "FILE.svg", request.plot, "Draw a map coloured by congestion");
  line.shared(request, "The same as --gap");
  if (!line.parse(argc, argv)) return std::nullopt;

  if (gap && request.options.relative_tolerance)
    throw InputError("--gap and --tolerance are the same: give one");
  if (gap) request.options.relative_tolerance = gap;
  check_combination(request);
  return request;
}

Inputs read_inputs(const Request& request) {
  Inputs inputs;
  inputs.net = read_either(read_network, request.network, braess::network);
  inputs.trips = read_either(read_trips, request.trips, braess::trips);
  for (const std::string& text : inputs.net.notes) note("note: " + text);
  for (const std::string& text : inputs.trips.notes) note("note: " + text);
  if (!request.plot.empty()) {
    inputs.places = read_either(read_nodes, request.nodes, braess::nodes);
    check_places(request, inputs);
  }
  inputs.net.toll_factor = request.toll_factor.value_or(inputs.net.toll_factor);
  inputs.net.distance_factor = request.distance_factor.value_or(inputs.net.distance_factor);
  if (request.capacity_limit) limit_flows(inputs.net, *request.capacity_limit);
  return inputs;
}

}  // namespace support::traffic

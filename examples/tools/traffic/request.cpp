#include "tools/traffic/request.hpp"

#include <algorithm>
#include <cmath>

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
  if (std::count(request.trips.begin(), request.trips.end(), "") > 0) throw InputError("TRIPS is empty");
  std::vector<std::string> inputs = request.trips;
  inputs.insert(inputs.end(), {request.network, request.nodes});
  check_outputs({request.flows, request.routes, request.skims, request.plot}, inputs);
}

/// A flag with one number for all classes, or one for each.
void add_class_flag(CommandLine& line, const std::string& name, std::vector<double>& target, bool may_be_zero,
                    const std::string& help) {
  const auto take = [name, may_be_zero, &target](const std::string& text) {
    for (const std::string_view piece : split(text, ',')) {
      const double value = parse_number(piece).value_or(-1);
      if (!std::isfinite(value) || value < 0 || (value == 0 && !may_be_zero)) {
        throw InputError(name + " is " + quote(text) + ", but must be " +
                         (may_be_zero ? "a number of at least 0" : "a positive number") +
                         ", or one for each class with commas between them");
      }
      target.push_back(value);
    }
  };
  line.custom(name, "F[,F...]", take, help);
}

model::Node parse_first_thru_node(const std::string& text) {
  if (const auto node = parse_integer(text)) return *node;
  throw InputError("--first-thru-node is " + quote(text) + ", but must be a whole number");
}

template <class File>
File read_either(File (*read)(LineReader&), const std::string& path, std::string_view built_in) {
  LineReader lines = path.empty() ? LineReader::from_memory(built_in, "Braess's network") : LineReader(path);
  return read(lines);
}

void print_notes(const std::vector<std::string>& notes) {
  for (const std::string& text : notes) note("note: " + text);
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
      "Finds the traffic equilibrium of a road network, from TNTP files or CSV tables: the flows at\n"
      "which no traveller has a cheaper route. With no files it shows Braess's paradox.",
      "traffic SiouxFalls_net.tntp SiouxFalls_trips.tntp --capacity-limit 2 --flows flows.tntp");
  line.text("NET", "FILE", request.network, "The links");
  line.texts("TRIPS", request.trips, "The demand: one file for each class of vehicle");
  line.number("--gap", "GAP", gap, 0, "The relative gap to reach (default 1e-10)");
  add_class_flag(line, "--toll-factor", request.class_flags.toll_factors, true,
                 "Cost of a unit of toll, for all classes or each (default: <TOLL FACTOR>, or 0)");
  add_class_flag(line, "--distance-factor", request.class_flags.distance_factors, true,
                 "Cost of a unit of length, likewise (default: <DISTANCE FACTOR>, or 0)");
  add_class_flag(line, "--pce", request.class_flags.car_equivalents, false,
                 "Passenger-car equivalent of a vehicle, likewise (default: <PCE>, or 1)");
  line.custom(
      "--first-thru-node", "NODE",
      [&](const std::string& text) { request.first_thru_node = parse_first_thru_node(text); },
      "No route crosses a node with a lower number (default: <FIRST THRU NODE>)");
  line.flag("--skip-unreachable", request.skip_unreachable,
            "Leave out the trips that have no route, and report them");
  line.number("--capacity-limit", "K", request.capacity_limit, 0,
              "Hold every flow to K times its link's capacity");
  line.custom(
      "--junctions", "T,C", [&](const std::string& text) { request.junctions = parse_junctions(text); },
      "Junction costs over a period T: links of type 0 give way, with capacity C");
  line.text("--flows", "FILE", request.flows, "Write the flow and cost of each link");
  line.text("--routes", "FILE", request.routes, "Write the used routes as CSV");
  line.text("--skims", "FILE", request.skims, "Write the equilibrium cost of each pair as CSV");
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
  print_notes(inputs.net.notes);
  for (const std::string& path : request.built_in() ? std::vector<std::string>(1) : request.trips) {
    inputs.trips.push_back(read_either(read_trips, path, braess::trips));
    print_notes(inputs.trips.back().notes);
  }
  inputs.fleet = make_fleet(inputs.net, inputs.trips, request.class_flags);
  print_notes(inputs.fleet.notes);
  if (!request.plot.empty()) {
    inputs.places = read_either(read_nodes, request.nodes, braess::nodes);
    check_places(request, inputs);
  }
  if (request.first_thru_node) set_first_thru_node(inputs.net.network, *request.first_thru_node);
  if (request.capacity_limit) limit_flows(inputs.net, *request.capacity_limit);
  return inputs;
}

}  // namespace support::traffic

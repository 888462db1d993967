// What the user asks of the tool, and the files that it names.
#pragma once

#include <optional>
#include <string>

#include "tools/common/command_line.hpp"
#include "tools/traffic/input/scenario.hpp"

namespace support::traffic {

struct Request : SharedFlags {
  std::string network, trips, nodes;  ///< Inputs. Without the first two, Braess's network stands in.
  std::string flows, routes, plot;    ///< Outputs.
  std::optional<double> toll_factor, distance_factor, capacity_limit;
  std::optional<Junctions> junctions;

  bool built_in() const { return network.empty(); }
  bool writes_to_standard_output() const { return flows == "-" || routes == "-" || plot == "-"; }
};

/// Nothing if the help was printed.
std::optional<Request> parse_request(int argc, const char* const* argv);

struct Inputs {
  NetworkFile net;
  TripsFile trips;
  Places places;
};

/// Reads the files, applies the factors and the limits, and prints the readers' notes.
Inputs read_inputs(const Request& request);

}  // namespace support::traffic

// What the user asks of the tool, and the files that it names.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/common/command_line.hpp"
#include "tools/traffic/input/node_file.hpp"
#include "tools/traffic/input/scenario.hpp"

namespace support::traffic {

struct Request : SharedFlags {
  std::string network, nodes;              ///< Inputs. Without a network, Braess's stands in.
  std::vector<std::string> trips;          ///< One file for each class.
  std::string flows, routes, skims, plot;  ///< Outputs.
  ClassFlags class_flags;
  std::optional<double> capacity_limit;
  std::optional<model::Node> first_thru_node;
  bool skip_unreachable = false;
  std::optional<Junctions> junctions;

  bool built_in() const { return network.empty(); }
  bool writes_to_standard_output() const {
    return flows == "-" || routes == "-" || skims == "-" || plot == "-";
  }
};

/// Nothing if the help was printed.
std::optional<Request> parse_request(int argc, const char* const* argv);

struct Inputs {
  NetworkFile net;
  std::vector<TripsFile> trips;
  Fleet fleet;
  Places places;
};

/// Reads the files, applies the factors and the limits, and prints the readers' notes.
Inputs read_inputs(const Request& request);

}  // namespace support::traffic

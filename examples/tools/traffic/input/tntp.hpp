// The text formats of Transportation Networks for Research. Every fault is an InputError with its line.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "splitvi/models/traffic/network.hpp"
#include "tools/common/input/line_reader.hpp"
#include "tools/common/output/svg.hpp"

namespace support::traffic {

namespace model = splitvi::traffic;

/// The columns of a link beside its ends.
struct Road {
  double capacity = 1, length = 0, free_flow_time = 0, b = 0, power = 0, toll = 0, type = 1;
  std::size_t line = 0;
};

struct NetworkFile {
  std::string name;
  model::Network network;
  std::vector<Road> roads;
  double toll_factor = 0, distance_factor = 0;
  std::vector<std::string> notes;  ///< What the user should hear of, though it is no fault.
};

struct TripsFile {
  std::string name;
  model::Demand demand;            ///< Without the entries that are 0.
  std::vector<std::size_t> lines;  ///< Of each entry.
  double total = 0;
  std::vector<std::string> notes;
};

using Places = std::map<model::Node, Xy>;

NetworkFile read_network(LineReader& lines);
TripsFile read_trips(LineReader& lines);
Places read_nodes(LineReader& lines);

}  // namespace support::traffic

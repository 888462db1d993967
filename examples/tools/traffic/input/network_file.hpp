#pragma once

#include <string>
#include <vector>

#include "tools/traffic/input/link_columns.hpp"

namespace support::traffic {

/// The columns of a link beside its ends. A closed link has a free-flow time of 0.
struct Road {
  double capacity = 1, length = 0, free_flow_time = 0, b = 0.15, power = 4, toll = 0, type = 1;
  std::size_t line = 0;
};

struct NetworkFile {
  std::string name;
  model::Network network;
  std::vector<Road> roads;
  Metadata metadata;
  LinkColumns columns;
  std::vector<std::string> notes;  ///< What the user should hear of, though it is no fault.
};

/// Reads a TNTP network, or a table with a header. Every fault is an InputError with its line.
NetworkFile read_network(LineReader& lines);

/// Makes zones of the nodes with a lower number, and of no others.
void set_first_thru_node(model::Network& network, model::Node first);

}  // namespace support::traffic

#pragma once

#include <string>
#include <vector>

#include "tools/common/input/line_reader.hpp"
#include "tools/traffic/input/metadata.hpp"

namespace support::traffic {

struct TripsFile {
  std::string name;
  model::Demand demand;            ///< Times its <DEMAND MULTIPLIER>, and without the entries that are 0.
  std::vector<std::size_t> lines;  ///< Of each entry.
  Metadata metadata;
  std::vector<std::string> notes;  ///< What the user should hear of, though it is no fault.
};

/// Reads TNTP trips, a table of origin, destination and flow, or a square matrix under the numbers of its
/// zones. Every fault is an InputError with its line.
TripsFile read_trips(LineReader& lines);

}  // namespace support::traffic

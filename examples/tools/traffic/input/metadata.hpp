// The tags of a TNTP file: "<NAME> value, and any text".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/traffic/input/fields.hpp"

namespace support::traffic {

enum class FileKind { network, trips, nodes };

struct Metadata {
  std::optional<model::Node> zones, first_thru_node, links;
  std::optional<double> toll_factor, distance_factor, total_flow, demand_multiplier, car_equivalent;
};

/// Reads a line that starts with '<'. A tag that has no effect in this kind of file gets a note.
void read_tag(const Position& at, std::string_view line, FileKind kind, Metadata& metadata,
              std::vector<std::string>& notes);

}  // namespace support::traffic

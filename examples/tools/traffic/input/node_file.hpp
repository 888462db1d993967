#pragma once

#include <map>

#include "tools/common/input/line_reader.hpp"
#include "tools/common/output/svg.hpp"
#include "tools/traffic/input/fields.hpp"

namespace support::traffic {

using Places = std::map<model::Node, Xy>;

/// Reads rows of node, x and y, under an optional header. Every fault is an InputError with its line.
Places read_nodes(LineReader& lines);

}  // namespace support::traffic

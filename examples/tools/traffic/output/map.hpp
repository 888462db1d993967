#pragma once

#include <string>
#include <vector>

#include "splitvi/models/traffic/result.hpp"
#include "tools/traffic/input/node_file.hpp"

namespace support::traffic {

/// The links that cannot be drawn, because an end has no place.
std::size_t count_unplaced(const std::vector<model::Link>& links, const Places& places);

/// An SVG map. A link's colour is its saturation and its width its flow, and one with a toll has black bars.
std::string draw_map(const std::string& title, const model::Result& result,
                     const std::vector<double>& saturations, const Places& places);

}  // namespace support::traffic

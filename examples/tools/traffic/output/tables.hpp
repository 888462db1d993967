// The files that the tool writes. Their numbers read back exactly.
#pragma once

#include <string>

#include "splitvi/models/traffic/result.hpp"

namespace support::traffic {

/// From, To, Volume and Cost of each link, as in the published flow files. The cost is without the toll.
std::string flow_table(const splitvi::traffic::Result& result);

/// The nodes that a route visits, with `separator` between them.
std::string route_nodes(const splitvi::traffic::Result& result, const splitvi::traffic::Route& route,
                        const char* separator);

/// A CSV row for each used route. Its links are counted from 1, in the order of the network file.
std::string route_table(const splitvi::traffic::Result& result);

}  // namespace support::traffic

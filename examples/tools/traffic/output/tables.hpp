// The files that the tool writes. Their numbers read back exactly.
#pragma once

#include <string>
#include <vector>

#include "splitvi/models/traffic/result.hpp"

namespace support::traffic {

/// From, To, Volume and Cost of each link, as in the published flow files. The cost is without the toll,
/// and infinite on a closed link. Several classes add a column each, of their vehicles.
std::string flow_table(const splitvi::traffic::Result& result,
                       const std::vector<splitvi::Index>& closed_links);

/// The nodes that a route visits, with `separator` between them.
std::string route_nodes(const splitvi::traffic::Result& result, const splitvi::traffic::Route& route,
                        const char* separator);

/// A CSV row for each used route. Its links are counted from 1, in the order of the network file.
std::string route_table(const splitvi::traffic::Result& result);

/// A CSV row for each pair with demand and a route. Here and for routes, several classes add a column that
/// counts them from 1.
std::string skim_table(const splitvi::traffic::Result& result);

}  // namespace support::traffic

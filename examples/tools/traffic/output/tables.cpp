#include "tools/traffic/output/tables.hpp"

#include "tools/common/text.hpp"

namespace support::traffic {

std::string flow_table(const splitvi::traffic::Result& result) {
  std::string table = "From \tTo \tVolume \tCost \n";
  splitvi::Index a = 0;
  for (const splitvi::traffic::Link& link : result.links) {
    table += join({std::to_string(link.from), std::to_string(link.to), format_number(result.flows(a)),
                   format_number(result.costs(a))},
                  " \t");
    table += " \n";
    ++a;
  }
  return table;
}

std::string route_nodes(const splitvi::traffic::Result& result, const splitvi::traffic::Route& route,
                        const char* separator) {
  std::string nodes = std::to_string(route.origin);
  for (const splitvi::Index a : route.links) {
    nodes.append(separator).append(std::to_string(result.links[static_cast<std::size_t>(a)].to));
  }
  return nodes;
}

std::string route_table(const splitvi::traffic::Result& result) {
  std::string table = "origin,destination,flow,cost,nodes,links\n";
  for (const splitvi::traffic::Route& route : result.routes) {
    std::vector<std::string> links;
    links.reserve(route.links.size());
    for (const splitvi::Index a : route.links) links.push_back(std::to_string(a + 1));
    table += join({std::to_string(route.origin), std::to_string(route.destination), format_number(route.flow),
                   format_number(route.cost), route_nodes(result, route, " "), join(links, " ")},
                  ",");
    table += '\n';
  }
  return table;
}

}  // namespace support::traffic

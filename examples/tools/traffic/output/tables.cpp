#include "tools/traffic/output/tables.hpp"

#include <cmath>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

bool has_classes(const splitvi::traffic::Result& result) { return result.class_flows.size() > 1; }

std::string end_of_header(const splitvi::traffic::Result& result) {
  return has_classes(result) ? ",class\n" : "\n";
}

std::string end_of_row(const splitvi::traffic::Result& result, splitvi::Index vehicle_class) {
  return has_classes(result) ? ',' + std::to_string(vehicle_class + 1) + '\n' : "\n";
}

}  // namespace

std::string flow_table(const splitvi::traffic::Result& result,
                       const std::vector<splitvi::Index>& closed_links) {
  splitvi::Vector<double> costs = result.costs;
  for (const splitvi::Index a : closed_links) costs(a) = HUGE_VAL;
  // One class needs a column too, if its vehicles are not the volume.
  const bool by_class = has_classes(result) || result.class_flows.at(0) != result.flows;
  const std::size_t classes = by_class ? result.class_flows.size() : 0;
  std::vector<std::string> cells{"From", "To", "Volume", "Cost"};
  for (std::size_t c = 0; c < classes; ++c) cells.push_back("Class" + std::to_string(c + 1));
  std::string table = join(cells, " \t") + " \n";
  splitvi::Index a = 0;
  for (const splitvi::traffic::Link& link : result.links) {
    cells = {std::to_string(link.from), std::to_string(link.to), format_number(result.flows(a)),
             format_number(costs(a))};
    for (std::size_t c = 0; c < classes; ++c) cells.push_back(format_number(result.class_flows[c](a)));
    table += join(cells, " \t") + " \n";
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
  std::string table = "origin,destination,flow,cost,nodes,links" + end_of_header(result);
  for (const splitvi::traffic::Route& route : result.routes) {
    std::vector<std::string> links;
    links.reserve(route.links.size());
    for (const splitvi::Index a : route.links) links.push_back(std::to_string(a + 1));
    table += join({std::to_string(route.origin), std::to_string(route.destination), format_number(route.flow),
                   format_number(route.cost), route_nodes(result, route, " "), join(links, " ")},
                  ",");
    table += end_of_row(result, route.vehicle_class);
  }
  return table;
}

std::string skim_table(const splitvi::traffic::Result& result) {
  std::string table = "origin,destination,cost,flow" + end_of_header(result);
  for (const splitvi::traffic::Skim& skim : result.skims) {
    table += join({std::to_string(skim.origin), std::to_string(skim.destination), format_number(skim.cost),
                   format_number(skim.flow)},
                  ",");
    table += end_of_row(result, skim.vehicle_class);
  }
  return table;
}

}  // namespace support::traffic

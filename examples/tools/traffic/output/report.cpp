#include "tools/traffic/output/report.hpp"

#include <algorithm>
#include <numeric>

#include "tools/common/text.hpp"
#include "tools/traffic/output/tables.hpp"

namespace support::traffic {
namespace {

using splitvi::Index;
using splitvi::traffic::Link;
using splitvi::traffic::Result;
using splitvi::traffic::Route;

double total_trips(const Result& result) {
  return std::accumulate(result.routes.begin(), result.routes.end(), 0.0,
                         [](double sum, const Route& route) { return sum + route.flow; });
}

/// Without tolls.
double mean_trip_cost(const Result& result) {
  return result.routes.empty() ? 0 : result.flows.dot(result.costs) / total_trips(result);
}

/// The links with a positive value, largest first.
std::vector<Index> ranked_links(const splitvi::Vector<double>& values) {
  std::vector<Index> links;
  for (Index a = 0; a < values.size(); ++a) {
    if (values(a) > 0) links.push_back(a);
  }
  std::sort(links.begin(), links.end(),
            [&](Index a, Index b) { return std::pair{-values(a), a} < std::pair{-values(b), b}; });
  return links;
}

std::string report_row(const std::vector<std::string>& cells) {
  constexpr std::size_t width = 16;
  std::string row;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (k > 0) row.resize(std::max(row.size() + 1, k * width), ' ');
    row += cells[k];
  }
  return row + '\n';
}

/// The links that a toll or a certificate weighs on.
std::string link_listing(const Result& result, const std::string& heading, const std::string& name,
                         const splitvi::Vector<double>& values) {
  constexpr std::size_t most = 20;
  const std::vector<Index> links = ranked_links(values);
  if (links.empty()) return {};
  std::string text = '\n' + heading + '\n' + report_row({"from", "to", "limit", name});
  for (std::size_t k = 0; k < std::min(most, links.size()); ++k) {
    const Link& link = result.links[static_cast<std::size_t>(links[k])];
    text += report_row({std::to_string(link.from), std::to_string(link.to), format_number(link.limit, 9),
                        format_number(values(links[k]), 6)});
  }
  if (links.size() > most)
    text += "and " + std::to_string(links.size() - most) + " more, which --json lists\n";
  return text;
}

Json link_array(const Result& result, const std::string& name, const splitvi::Vector<double>& values) {
  Json array = Json::array();
  for (const Index a : ranked_links(values)) {
    const Link& link = result.links[static_cast<std::size_t>(a)];
    array.push(Json::object(
        {{"link", a + 1}, {"from", link.from}, {"to", link.to}, {"limit", link.limit}, {name, values(a)}}));
  }
  return array;
}

std::string route_listing(const Result& result) {
  std::string text = report_row({"  route", "flow", "cost"});
  for (const Route& route : result.routes) {
    text += report_row(
        {"  " + route_nodes(result, route, "-"), format_number(route.flow, 6), format_number(route.cost, 6)});
  }
  return text;
}

}  // namespace

std::string text_report(const Result& result) {
  std::string text = report_row({"status", std::string(to_string(result.status))});
  if (result.status == splitvi::Status::infeasible) {
    const std::string heading = "The limits cannot carry the demand. These links are the bottleneck:";
    return text + link_listing(result, heading, "weight", result.certificate);
  }
  text += report_row({"relative gap", format_number(result.gap, 3)});
  if (result.objective) text += report_row({"objective", format_number(*result.objective, 13)});
  text += report_row(
      {"trips", format_number(total_trips(result), 10) + " on " + count_of(result.routes.size(), "route")});
  text += report_row({"mean trip cost", format_number(mean_trip_cost(result), 8)});
  text += report_row({"rounds", std::to_string(result.rounds)});
  text += report_row({"iterations", std::to_string(result.iterations)});
  text += report_row({"seconds", format_number(result.seconds, 3)});
  return text + link_listing(result, "Tolls hold these links at their limits:", "toll", result.tolls);
}

Json json_report(const Result& result) {
  return Json::object({{"status", to_string(result.status)},
                       {"gap", result.gap},
                       {"objective", result.objective ? Json(*result.objective) : Json()},
                       {"rounds", result.rounds},
                       {"iterations", result.iterations},
                       {"seconds", result.seconds},
                       {"relative_residual", result.relative_residual},
                       {"trips", total_trips(result)},
                       {"routes", result.routes.size()},
                       {"mean_trip_cost", mean_trip_cost(result)},
                       {"tolls", link_array(result, "toll", result.tolls)},
                       {"certificate", link_array(result, "weight", result.certificate)}});
}

std::string paradox_report(const Result& closed, const Result& open) {
  return "Braess's paradox: six drivers go from node 1 to node 2, each by a cheapest route.\n\n"
         "Without a shortcut from 3 to 4:\n" +
         route_listing(closed) + "\nWith it:\n" + route_listing(open) +
         "\nThe new road takes the mean cost of a trip from " + format_number(mean_trip_cost(closed), 6) +
         " to " + format_number(mean_trip_cost(open), 6) + ". See --help to solve a network of your own.\n\n";
}

}  // namespace support::traffic

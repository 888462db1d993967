#include "tools/traffic/output/report.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "tools/common/text.hpp"
#include "tools/traffic/output/tables.hpp"

namespace support::traffic {
namespace {

using splitvi::Index;
using splitvi::traffic::Link;
using splitvi::traffic::Result;
using splitvi::traffic::Route;

/// The trips that were assigned, and what they cost without the tolls of limits.
struct Travel {
  double trips = 0, cost = 0;

  double mean_cost() const { return trips > 0 ? cost / trips : 0; }
};

Travel travel_of(const Result& result, const Fleet& fleet, std::size_t c) {
  Travel travel;
  for (const Route& route : result.routes)
    travel.trips += std::cmp_equal(route.vehicle_class, c) ? route.flow : 0;
  const Eigen::Map<const Eigen::VectorXd> fixed_costs(fleet.classes[c].fixed_costs.data(),
                                                      result.costs.size());
  travel.cost = result.class_flows[c].dot(result.costs + fixed_costs);
  return travel;
}

Travel all_travel(const Result& result, const Fleet& fleet) {
  Travel all;
  for (std::size_t c = 0; c < fleet.classes.size(); ++c) {
    const Travel travel = travel_of(result, fleet, c);
    all = {all.trips + travel.trips, all.cost + travel.cost};
  }
  return all;
}

double unassigned_trips(const Result& result) {
  return std::accumulate(result.unassigned.begin(), result.unassigned.end(), 0.0,
                         [](double sum, const model::UnassignedTrips& trips) { return sum + trips.flow; });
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

/// A table of `size` rows, of which `row(k)` gives the first few.
std::string listing(const std::string& heading, const std::vector<std::string>& names, std::size_t size,
                    const std::function<std::vector<std::string>(std::size_t)>& row) {
  constexpr std::size_t most = 20;
  if (size == 0) return {};
  std::string text = '\n' + heading + '\n' + report_row(names);
  for (std::size_t k = 0; k < std::min(most, size); ++k) text += report_row(row(k));
  if (size > most) text += "and " + std::to_string(size - most) + " more, which --json lists\n";
  return text;
}

/// The links that a toll or a certificate weighs on.
std::string link_listing(const Result& result, const std::string& heading, const std::string& name,
                         const splitvi::Vector<double>& values) {
  const std::vector<Index> links = ranked_links(values);
  return listing(heading, {"from", "to", "limit", name}, links.size(), [&](std::size_t k) {
    const Link& link = result.links[static_cast<std::size_t>(links[k])];
    return std::vector{std::to_string(link.from), std::to_string(link.to), format_number(link.limit, 9),
                       format_number(values(links[k]), 6)};
  });
}

std::string class_listing(const Result& result, const Fleet& fleet) {
  if (fleet.classes.size() == 1) return {};
  return listing("By class:", {"class", "trips", "mean trip cost", "car equivalent", "file"},
                 fleet.classes.size(), [&](std::size_t c) {
                   const Travel travel = travel_of(result, fleet, c);
                   return std::vector{std::to_string(c + 1), format_number(travel.trips, 10),
                                      format_number(travel.mean_cost(), 8),
                                      format_number(fleet.classes[c].car_equivalent),
                                      printable(fleet.files[c], 200)};
                 });
}

std::string unassigned_listing(const Result& result) {
  return listing("These pairs have no route:", {"origin", "destination", "trips", "class"},
                 result.unassigned.size(), [&](std::size_t k) {
                   const model::UnassignedTrips& trips = result.unassigned[k];
                   return std::vector{std::to_string(trips.origin), std::to_string(trips.destination),
                                      format_number(trips.flow, 10), std::to_string(trips.vehicle_class + 1)};
                 });
}

Json class_array(const Result& result, const Fleet& fleet) {
  Json array = Json::array();
  for (std::size_t c = 0; c < fleet.classes.size(); ++c) {
    const Travel travel = travel_of(result, fleet, c);
    array.push(Json::object({{"file", fleet.files[c]},
                             {"trips", travel.trips},
                             {"mean_trip_cost", travel.mean_cost()},
                             {"car_equivalent", fleet.classes[c].car_equivalent},
                             {"toll_factor", fleet.factors[c].toll},
                             {"distance_factor", fleet.factors[c].distance}}));
  }
  return array;
}

Json unassigned_array(const Result& result) {
  Json array = Json::array();
  for (const model::UnassignedTrips& trips : result.unassigned) {
    array.push(Json::object({{"origin", trips.origin},
                             {"destination", trips.destination},
                             {"flow", trips.flow},
                             {"class", trips.vehicle_class + 1}}));
  }
  return array;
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

std::string text_report(const Result& result, const Fleet& fleet) {
  const Travel travel = all_travel(result, fleet);
  std::string text = report_row({"status", std::string(to_string(result.status))});
  if (result.status == splitvi::Status::infeasible) {
    const std::string heading = "The limits cannot carry the demand. These links are the bottleneck:";
    return text + link_listing(result, heading, "weight", result.certificate);
  }
  text += report_row({"relative gap", format_number(result.gap, 3)});
  if (result.objective) text += report_row({"objective", format_number(*result.objective, 13)});
  text += report_row(
      {"trips", format_number(travel.trips, 10) + " on " + count_of(result.routes.size(), "route")});
  if (!result.unassigned.empty()) {
    text += report_row({"unassigned", format_number(unassigned_trips(result), 10) + " trips of " +
                                          count_of(result.unassigned.size(), "pair")});
  }
  text += report_row({"mean trip cost", format_number(travel.mean_cost(), 8)});
  text += report_row({"rounds", std::to_string(result.rounds)});
  text += report_row({"iterations", std::to_string(result.iterations)});
  text += report_row({"seconds", format_number(result.seconds, 3)});
  return text + class_listing(result, fleet) + unassigned_listing(result) +
         link_listing(result, "Tolls hold these links at their limits:", "toll", result.tolls);
}

Json json_report(const Result& result, const Fleet& fleet) {
  const Travel travel = all_travel(result, fleet);
  return Json::object({{"status", to_string(result.status)},
                       {"gap", result.gap},
                       {"objective", result.objective ? Json(*result.objective) : Json()},
                       {"rounds", result.rounds},
                       {"iterations", result.iterations},
                       {"seconds", result.seconds},
                       {"relative_residual", result.relative_residual},
                       {"trips", travel.trips},
                       {"routes", result.routes.size()},
                       {"mean_trip_cost", travel.mean_cost()},
                       {"tolls", link_array(result, "toll", result.tolls)},
                       {"certificate", link_array(result, "weight", result.certificate)},
                       {"classes", class_array(result, fleet)},
                       {"unassigned_trips", unassigned_trips(result)},
                       {"unassigned", unassigned_array(result)}});
}

std::string paradox_report(const Result& closed, const Result& open, const Fleet& fleet) {
  return "Braess's paradox: six drivers go from node 1 to node 2, each by a cheapest route.\n\n"
         "Without a shortcut from 3 to 4:\n" +
         route_listing(closed) + "\nWith it:\n" + route_listing(open) +
         "\nThe new road takes the mean cost of a trip from " +
         format_number(all_travel(closed, fleet).mean_cost(), 6) + " to " +
         format_number(all_travel(open, fleet).mean_cost(), 6) +
         ". See --help to solve a network of your own.\n\n";
}

}  // namespace support::traffic

#include "tools/traffic/input/scenario.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

bool is_closed(const NetworkFile& file, std::size_t link) {
  return std::binary_search(file.network.closed_links.begin(), file.network.closed_links.end(),
                            static_cast<splitvi::Index>(link));
}

void require_column(const NetworkFile& file, LinkColumn column, const std::string& user) {
  if (file.columns[column]) return;
  throw InputError(file.name, "it has no column " +
                                  std::string(link_column_names[static_cast<std::size_t>(column)]) +
                                  ", which " + user + " needs");
}

/// 0 on a closed link.
std::vector<double> fixed_costs(const NetworkFile& file, const Factors& factors) {
  if (factors.toll != 0) require_column(file, LinkColumn::toll, "a toll factor");
  if (factors.distance != 0) require_column(file, LinkColumn::length, "a distance factor");
  std::vector<double> costs;
  for (const Road& road : file.roads) {
    const double cost =
        is_closed(file, costs.size()) ? 0 : factors.toll * road.toll + factors.distance * road.length;
    if (!std::isfinite(cost) || cost < -road.free_flow_time) {
      throw InputError(file.name, road.line,
                       "with its toll and length the empty link costs " +
                           format_number(road.free_flow_time + cost) +
                           ", but a cost must be finite and at least 0");
    }
    costs.push_back(cost);
  }
  return costs;
}

/// Each class's value of a flag or, failing that, of its tag.
std::vector<double> class_values(const std::string& flag, const std::vector<double>& given,
                                 std::optional<double> Metadata::* tag, double otherwise,
                                 const std::vector<TripsFile>& trips, std::vector<std::string>& notes) {
  if (given.size() > 1 && given.size() != trips.size()) {
    throw InputError(flag + " has " + count_of(given.size(), "value") + " for " +
                     count_of(trips.size(), "file") +
                     " of trips, but must have one for all, or one for each");
  }
  std::vector<double> values;
  for (const TripsFile& file : trips) {
    const std::optional<double> tagged = file.metadata.*tag;
    values.push_back(given.empty() ? tagged.value_or(otherwise) : given[values.size() % given.size()]);
    if (tagged.value_or(values.back()) == values.back()) continue;
    notes.push_back(file.name + ": " + flag + " replaces its tag's " + format_number(*tagged) + " with " +
                    format_number(values.back()));
  }
  return values;
}

double common_value(const std::vector<double>& values) {
  return std::count(values.begin(), values.end(), values.front()) == std::ssize(values) ? values.front() : 0;
}

void note_zone_counts(const NetworkFile& net, const std::vector<TripsFile>& trips,
                      std::vector<std::string>& notes) {
  std::optional<model::Node> zones = net.metadata.zones;
  std::string source = net.name;
  for (const TripsFile& file : trips) {
    if (!zones) {
      zones = file.metadata.zones;
      source = file.name;
    }
    if (!file.metadata.zones || file.metadata.zones == zones) continue;
    notes.push_back(file.name + ": its number of zones is " + std::to_string(*file.metadata.zones) +
                    ", but that of " + source + " is " + std::to_string(*zones) +
                    ". Do the files belong together?");
  }
}

}  // namespace

Junctions parse_junctions(const std::string& text) {
  std::vector<double> values;
  for (const std::string_view piece : split(text, ',')) values.push_back(parse_number(piece).value_or(0));
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  if (values.size() != 2 || !positive(values[0]) || !positive(values[1])) {
    throw InputError("--junctions is " + quote(text) + ", but must be two positive numbers, such as 7,400");
  }
  return {values[0], values[1]};
}

Fleet make_fleet(const NetworkFile& net, const std::vector<TripsFile>& trips, const ClassFlags& flags) {
  Fleet fleet;
  note_zone_counts(net, trips, fleet.notes);
  const auto tolls = class_values("--toll-factor", flags.toll_factors, &Metadata::toll_factor,
                                  net.metadata.toll_factor.value_or(0), trips, fleet.notes);
  const auto distances = class_values("--distance-factor", flags.distance_factors, &Metadata::distance_factor,
                                      net.metadata.distance_factor.value_or(0), trips, fleet.notes);
  const auto equivalents =
      class_values("--pce", flags.car_equivalents, &Metadata::car_equivalent, 1, trips, fleet.notes);
  fleet.shared = {common_value(tolls), common_value(distances)};
  const std::vector<double> shared_costs = fixed_costs(net, fleet.shared);
  for (std::size_t c = 0; c < trips.size(); ++c) {
    fleet.files.push_back(trips[c].name);
    fleet.factors.push_back({tolls[c], distances[c]});
    std::vector<double> costs = fixed_costs(net, fleet.factors.back());
    for (std::size_t a = 0; a < costs.size(); ++a) costs[a] -= shared_costs[a];
    fleet.classes.push_back({trips[c].demand, equivalents[c], std::move(costs)});
  }
  return fleet;
}

model::Bpr bpr_costs(const NetworkFile& file, const Factors& factors) {
  const std::vector<double> fixed = fixed_costs(file, factors);
  std::vector<model::BprLink> links;
  links.reserve(file.roads.size());
  for (std::size_t a = 0; a < file.roads.size(); ++a) {
    const Road& road = file.roads[a];
    links.push_back(
        {road.free_flow_time, is_closed(file, a) ? 1 : road.capacity, road.b, road.power, fixed[a]});
  }
  return model::Bpr(std::move(links));
}

model::JunctionCosts junction_costs(const NetworkFile& file, const Junctions& junctions,
                                    const Factors& factors) {
  require_column(file, LinkColumn::link_type, "--junctions");
  std::vector<bool> gives_way;
  for (const Road& road : file.roads) {
    if (road.type != 0 && road.type != 1) {
      throw InputError(file.name, road.line,
                       "link_type is " + (std::isnan(road.type) ? "no number" : format_number(road.type)) +
                           ", but --junctions needs 1 (priority) or 0 (gives way)");
    }
    if (road.type == 1 && road.capacity == 0 && !is_closed(file, gives_way.size())) {
      throw InputError(file.name, road.line,
                       "capacity is 0, but --junctions needs one for a link with priority");
    }
    gives_way.push_back(road.type == 0);
  }
  return {file.network, bpr_costs(file, factors), gives_way, junctions.period, junctions.capacity};
}

void limit_flows(NetworkFile& file, double multiple) {
  for (std::size_t a = 0; a < file.roads.size(); ++a)
    file.network.links[a].limit = multiple * file.roads[a].capacity;
}

std::vector<double> saturations(const NetworkFile& file, const std::optional<Junctions>& junctions,
                                const splitvi::Vector<double>& flows) {
  std::vector<double> ratios(flows.begin(), flows.end());
  for (std::size_t a = 0; a < ratios.size(); ++a) {
    double capacity = file.roads[a].capacity;
    if (junctions) capacity = junctions->period * (file.roads[a].type == 0 ? junctions->capacity : capacity);
    ratios[a] = capacity > 0 ? ratios[a] / capacity : 0;
  }
  return ratios;
}

void reject_pairs(const std::vector<TripsFile>& trips, const model::NoRoute& error) {
  const TripsFile& file = trips.at(static_cast<std::size_t>(error.vehicle_class()));
  const std::string cause = std::string(error.what()) + ". --skip-unreachable assigns the rest";
  for (std::size_t k = 0; k < file.demand.size(); ++k) {
    if (file.demand[k].origin != error.origin() || file.demand[k].destination != error.destination())
      continue;
    throw InputError(file.name, file.lines[k], cause);
  }
  throw InputError(file.name, cause);
}

}  // namespace support::traffic

#include "tools/traffic/input/scenario.hpp"

#include <cmath>

#include "tools/common/text.hpp"

namespace support::traffic {

Junctions parse_junctions(const std::string& text) {
  std::vector<double> values;
  for (const std::string_view piece : split(text, ',')) values.push_back(parse_number(piece).value_or(0));
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  if (values.size() != 2 || !positive(values[0]) || !positive(values[1])) {
    throw InputError("--junctions is " + quote(text) + ", but must be two positive numbers, such as 7,400");
  }
  return {values[0], values[1]};
}

model::Bpr bpr_costs(const NetworkFile& file) {
  std::vector<model::BprLink> links;
  links.reserve(file.roads.size());
  for (const Road& road : file.roads) {
    const double fixed_cost = file.toll_factor * road.toll + file.distance_factor * road.length;
    if (!std::isfinite(fixed_cost) || fixed_cost < -road.free_flow_time) {
      throw InputError(file.name, road.line,
                       "with its toll and length the empty link costs " +
                           format_number(road.free_flow_time + fixed_cost) +
                           ", but a cost must be finite and at least 0");
    }
    links.push_back({road.free_flow_time, road.capacity, road.b, road.power, fixed_cost});
  }
  return model::Bpr(std::move(links));
}

model::JunctionCosts junction_costs(const NetworkFile& file, const Junctions& junctions) {
  std::vector<bool> gives_way;
  for (const Road& road : file.roads) {
    if (road.type != 0 && road.type != 1) {
      throw InputError(file.name, road.line,
                       "link_type is " + format_number(road.type) +
                           ", but --junctions needs 1 (priority) or 0 (gives way)");
    }
    if (road.type == 1 && road.capacity == 0) {
      throw InputError(file.name, road.line,
                       "capacity is 0, but --junctions needs one for a link with priority");
    }
    gives_way.push_back(road.type == 0);
  }
  return {file.network, bpr_costs(file), gives_way, junctions.period, junctions.capacity};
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

void reject_pair(const TripsFile& file, const model::NoRoute& error) {
  for (std::size_t k = 0; k < file.demand.size(); ++k) {
    if (file.demand[k].origin != error.origin() || file.demand[k].destination != error.destination())
      continue;
    throw InputError(file.name, file.lines[k], error.what());
  }
  throw InputError(file.name, error.what());
}

}  // namespace support::traffic

// Checks a result from the problem's data alone, by methods that share nothing with the solver's.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "splitvi/models/traffic.hpp"

namespace audit {

namespace traffic = splitvi::traffic;
using Values = Eigen::VectorXd;

/// Σ demand × shortest route length, by Bellman and Ford.
inline long double shortest_total(const traffic::Network& network, const traffic::Demand& demand,
                                  const Values& lengths) {
  std::map<traffic::Node, std::size_t> numbers;
  const auto number = [&](traffic::Node node) { return numbers.emplace(node, numbers.size()).first->second; };
  std::vector<std::pair<std::size_t, std::size_t>> ends;
  ends.reserve(network.links.size());
  for (const traffic::Link& link : network.links) ends.emplace_back(number(link.from), number(link.to));
  std::set<std::size_t> zones;
  for (const traffic::Node zone : network.zones) zones.insert(number(zone));
  std::map<std::size_t, std::vector<std::pair<std::size_t, double>>> by_origin;
  for (const auto& trips : demand) {
    if (trips.flow > 0) by_origin[number(trips.origin)].emplace_back(number(trips.destination), trips.flow);
  }

  long double total = 0;
  for (const auto& [origin, destinations] : by_origin) {
    std::vector<long double> distances(numbers.size(), INFINITY);
    distances[origin] = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      Eigen::Index a = 0;
      for (const auto& [from, to] : ends) {
        const long double distance = distances[from] + lengths(a++);
        if (!(distance < distances[to]) || (from != origin && zones.contains(from))) continue;
        distances[to] = distance;
        changed = true;
      }
    }
    for (const auto& [destination, flow] : destinations) total += flow * distances[destination];
  }
  return total;
}

template <traffic::LinkCosts Costs>
Values costs_at(Costs costs, const Values& flows) {
  Values values(flows.size());
  if constexpr (traffic::SeparableCosts<Costs>) {
    for (Eigen::Index a = 0; a < flows.size(); ++a) values(a) = costs.tangent(a, flows(a)).cost;
  } else if constexpr (requires { costs(flows, values); }) {
    costs(flows, values);
  } else {
    values = costs(flows);
  }
  return values;
}

/// The first way in which the routes fail to be routes, to carry the demand or to sum to the flows. Or
/// nothing.
inline std::string route_fault(const traffic::Network& network, const traffic::Demand& demand,
                               const traffic::Result& result) {
  const std::set<traffic::Node> zones(network.zones.begin(), network.zones.end());
  std::map<std::pair<traffic::Node, traffic::Node>, std::pair<double, double>> wanted_and_carried;
  for (const auto& trips : demand) wanted_and_carried[{trips.origin, trips.destination}].first += trips.flow;
  Values flows = Values::Zero(std::ssize(network.links));
  for (const traffic::Route& route : result.routes) {
    if (!(route.flow > 0)) return "a route has no flow";
    traffic::Node at = route.origin;
    double cost = 0;
    for (const Eigen::Index a : route.links) {
      const traffic::Link& link = network.links.at(static_cast<std::size_t>(a));
      if (link.from != at) return "a route is broken";
      if (a != route.links.front() && zones.contains(at)) return "a route crosses a zone";
      at = link.to;
      flows(a) += route.flow;
      cost += result.costs(a) + result.tolls(a);
    }
    if (at != route.destination) return "a route ends elsewhere";
    if (!(std::abs(cost - route.cost) <= 1e-13 * cost)) return "a route has the wrong cost";
    wanted_and_carried[{route.origin, route.destination}].second += route.flow;
  }
  for (const auto& [pair, flow] : wanted_and_carried) {
    if (!(std::abs(flow.first - flow.second) <= 1e-13 * flow.first)) return "a demand is not met";
  }
  const bool summed = ((flows - result.flows).array().abs() <= 1e-13 * flows.array()).all();
  return summed ? "" : "the link flows are not the sums of the route flows";
}

/// The first way in which a result fails to be an equilibrium to `tolerance`. Or nothing.
inline std::string fault(const traffic::Network& network, const traffic::Demand& demand, const Values& costs,
                         const traffic::Result& result, double tolerance = 1e-10) {
  if (result.status != splitvi::Status::solved) return std::string(to_string(result.status));
  if (std::string found = route_fault(network, demand, result); !found.empty()) return found;
  if (!((costs - result.costs).array().abs() <= 1e-14 * costs.array()).all())
    return "the costs are not those of the flows";
  const Values prices = costs + result.tolls;
  long double total = 0, idle_tolls = 0;
  for (Eigen::Index a = 0; a < costs.size(); ++a) {
    const double limit = network.links[static_cast<std::size_t>(a)].limit, flow = result.flows(a);
    if (flow - limit > (tolerance / 1000 + 2e-13) * std::max(limit, result.flows.maxCoeff()))
      return "a limit is broken";
    if (!(result.tolls(a) >= 0)) return "a toll is negative";
    if (result.tolls(a) > 0) idle_tolls += result.tolls(a) * std::max(0.0, limit - flow);
    total += static_cast<long double>(prices(a)) * flow;
  }
  if (!(idle_tolls <= 1.001 * tolerance * total)) return "a link with spare capacity has a toll";
  const long double gap = total > 0 ? 1 - shortest_total(network, demand, prices) / total : 0;
  if (!(std::abs(gap - result.gap) <= 1e-14 + 1e-12 * result.gap)) return "the gap is not the one reported";
  return result.gap <= tolerance ? "" : "the gap is too large";
}

template <traffic::LinkCosts Costs>
std::string fault(const traffic::Network& network, const traffic::Demand& demand, const Costs& costs,
                  const traffic::Result& result, double tolerance = 1e-10) {
  return fault(network, demand, costs_at(costs, result.flows), result, tolerance);
}

/// Whether the result is `infeasible` with a certificate that holds.
inline bool certified(const traffic::Network& network, const traffic::Demand& demand,
                      const traffic::Result& result) {
  const Values& lengths = result.certificate;
  if (result.status != splitvi::Status::infeasible || lengths.size() != std::ssize(network.links))
    return false;
  long double supply = 0;
  for (Eigen::Index a = 0; a < lengths.size(); ++a) {
    if (lengths(a) > 0) supply += lengths(a) * network.links[static_cast<std::size_t>(a)].limit;
  }
  return lengths.minCoeff() >= 0 && shortest_total(network, demand, lengths) > supply;
}

}  // namespace audit

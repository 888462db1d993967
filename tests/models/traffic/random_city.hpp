#pragma once

#include <array>
#include <cmath>

#include "models/traffic/town.hpp"
#include "splitvi/core/random.hpp"

/// A seeded network with every oddity: zones, parallel links, loops, scattered node numbers, zero times, zero
/// and fractional powers, trips within a zone, repeated pairs, and units from 1e-3 to 1e3. A ring joins all
/// nodes.
struct RandomCity : Town {
  explicit RandomCity(std::uint64_t seed, splitvi::Index most_nodes = 30) : random(seed) {
    const splitvi::Index nodes = 3 + random.below(most_nodes), zones = 2 + random.below(nodes / 2 + 1);
    flow_unit = std::pow(10.0, random.uniform(-3, 3));
    time_unit = std::pow(10.0, random.uniform(-3, 3));
    const auto street = [](splitvi::Index i) { return 1000 + 7 * i * i; };
    const auto zone = [](splitvi::Index i) { return 3 * i - 5; };
    for (splitvi::Index i = 0; i < nodes; ++i) {
      add_link(street(i), street((i + 1) % nodes));
      if (random.below(5) == 0) add_link(street(i), street((i + 1) % nodes));
      for (int extra = 0; extra < 2; ++extra) add_link(street(i), street(random.below(nodes)));
    }
    for (splitvi::Index i = 0; i < zones; ++i) {
      network.zones.push_back(zone(i));
      for (int connector = 0; connector < 2; ++connector) {
        add_link(zone(i), street(random.below(nodes)));
        add_link(street(random.below(nodes)), zone(i));
      }
    }
    const double load = random.uniform(0.2, 3) * flow_unit / static_cast<double>(zones);
    for (splitvi::Index k = 0; k < zones * zones; ++k) {
      const auto origin = random.below(8) == 0 ? street(random.below(nodes)) : zone(random.below(zones));
      demand.push_back(
          {origin, zone(random.below(zones)), random.below(10) == 0 ? 0 : load * random.uniform(0, 2)});
    }
  }

  /// Flows that carry the demand, but under other costs, so that limits at them are feasible and bind.
  Eigen::VectorXd other_flows() {
    Town other{network, demand, roads};
    for (traffic::BprLink& road : other.roads) road = {random.uniform(1, 2), flow_unit, 1, 1};
    return other.solve({.relative_tolerance = 1e-3, .threads = 1}).flows;
  }

  /// Limits about `share` of the links to `factor` × `flows`.
  void limit(const Eigen::VectorXd& flows, double factor, double share) {
    Eigen::Index a = 0;
    for (traffic::Link& link : network.links) {
      const double limit = factor * flows(a++);
      if (random.uniform() < share) link.limit = limit;
    }
  }

  void add_link(traffic::Node from, traffic::Node to) {
    constexpr std::array powers{0.0, 0.5, 1.0, 1.5, 4.0, 4.0, 4.0, 6.7};
    network.links.push_back({from, to});
    const double time = random.below(10) == 0 ? 0 : time_unit * random.uniform(0.5, 5);
    const double capacity = flow_unit * random.uniform(0.3, 3);
    const double b = random.below(10) == 0 ? 0 : random.uniform(0.1, 1);
    roads.push_back({time, capacity, b, powers[static_cast<std::size_t>(random.below(powers.size()))]});
  }

  splitvi::detail::Random random;
  double flow_unit = 1, time_unit = 1;
};

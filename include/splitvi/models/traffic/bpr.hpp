#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "splitvi/core/detail/require.hpp"
#include "splitvi/models/traffic/costs.hpp"

namespace splitvi::traffic {

/// cost = free_flow_time · (1 + b · (flow/capacity)^power) + fixed_cost, with 0⁰ = 1.
struct BprLink {
  double free_flow_time = 1;
  /// A scale, not a limit. It may be 0 only where it has no effect on the cost.
  double capacity = 1;
  double b = 0.15;
  double power = 4;
  /// What does not depend on the flow, such as a toll or a charge for distance.
  double fixed_cost = 0;

  bool congestible() const { return free_flow_time > 0 && b > 0 && power > 0; }
};

/// The link costs of the Bureau of Public Roads.
class Bpr {
 public:
  explicit Bpr(std::vector<BprLink> links) : links_(std::move(links)) {
    for (Index a = 0; a < size(); ++a) {
      const BprLink& link = (*this)[a];
      const auto require = [a](const char* name, double value, bool holds, const char* allowed) {
        if (holds && detail::is_finite(value)) return;
        detail::reject(name, " of link ", a, " is ", value, ", but must be finite and ", allowed);
      };
      require("free_flow_time", link.free_flow_time, link.free_flow_time >= 0, "at least 0");
      require("b", link.b, link.b >= 0, "at least 0");
      require("power", link.power, link.power >= 0, "at least 0");
      require("capacity", link.capacity, link.congestible() ? link.capacity > 0 : link.capacity >= 0,
              "positive");
      require("fixed_cost", link.fixed_cost, link.fixed_cost >= -link.free_flow_time,
              "at least -free_flow_time");
    }
  }

  Index size() const { return std::ssize(links_); }
  const BprLink& operator[](Index link) const { return links_[static_cast<std::size_t>(link)]; }

  Tangent tangent(Index link, double flow) const {
    const BprLink& road = (*this)[link];
    const double base = road.free_flow_time + road.fixed_cost, scale = road.free_flow_time * road.b;
    if (!road.congestible()) return {road.power == 0 ? base + scale : base, 0};
    if (flow <= 0) {
      return {base, road.power > 1 ? 0 : road.power == 1 ? scale / road.capacity : detail::infinity<double>};
    }
    const double delay = scale * raise(flow / road.capacity, road.power);
    return {base + delay, road.power * delay / flow};
  }

  double integral(Index link, double flow) const {
    const BprLink& road = (*this)[link];
    const double base = road.free_flow_time + road.fixed_cost;
    return flow * (base + (tangent(link, flow).cost - base) / (road.power + 1));
  }

 private:
  static double raise(double ratio, double power) {
    if (power == 4) return (ratio * ratio) * (ratio * ratio);
    return power == 1 ? ratio : std::pow(ratio, power);
  }

  std::vector<BprLink> links_;
};

}  // namespace splitvi::traffic

#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/bpr.hpp"
#include "splitvi/models/traffic/network.hpp"

namespace splitvi::traffic {

/// Asymmetric costs at priority junctions (E. Codina), for flows v over a period T, with a capacity c for the
/// links that give way:
///
///     a link with priority costs its BPR cost at v/T
///     a link that gives way costs free_flow_time + fixed_cost + 5 ln(1 + exp(0.8 (s − 1)))
///     s = (v + Σ v′·c/capacity′)/(T·c), over the links with priority that enter the same node
class JunctionCosts {
 public:
  JunctionCosts(const Network& network, Bpr roads, const std::vector<bool>& gives_way, double period,
                double capacity)
      : roads_(std::move(roads)), period_(period), capacity_(capacity) {
    detail::require_size("roads", roads_.size(), std::ssize(network.links));
    detail::require_size("gives_way", std::ssize(gives_way), std::ssize(network.links));
    detail::require_positive("period", period);
    detail::require_positive("capacity", capacity);
    std::map<Node, Junction> by_node;
    for (std::size_t a = 0; a < gives_way.size(); ++a) {
      Junction& junction = by_node[network.links[a].to];
      (gives_way[a] ? junction.minor : junction.major).push_back(static_cast<Index>(a));
    }
    for (auto& [node, junction] : by_node) {
      for (const Index a : junction.major) {
        if (junction.minor.empty() || roads_[a].capacity > 0) continue;
        detail::reject("capacity of link ", a, " is 0, but must be positive: it has priority at node ", node);
      }
      junctions_.push_back(std::move(junction));
    }
  }

  Index size() const { return roads_.size(); }

  void operator()(const Vector<double>& flows, Vector<double>& costs) const {
    detail::require_size("flows", flows.size(), size());
    costs.resize(size());
    for (const Junction& junction : junctions_) {
      double crossing = 0;
      for (const Index a : junction.major) {
        costs(a) = roads_.tangent(a, flows(a) / period_).cost;
        if (!junction.minor.empty()) crossing += flows(a) / roads_[a].capacity;
      }
      for (const Index a : junction.minor) {
        const double saturation = (flows(a) / capacity_ + crossing) / period_;
        costs(a) = roads_[a].free_flow_time + roads_[a].fixed_cost + 5 * softplus(0.8 * (saturation - 1));
      }
    }
  }

 private:
  struct Junction {
    std::vector<Index> major, minor;
  };

  /// ln(1 + eᶻ) without overflow.
  static double softplus(double z) { return std::max(z, 0.0) + std::log1p(std::exp(-std::abs(z))); }

  Bpr roads_;
  double period_, capacity_;
  std::vector<Junction> junctions_;
};

}  // namespace splitvi::traffic

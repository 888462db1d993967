#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <stdexcept>
#include <vector>

#include "splitvi/core/require.hpp"
#include "splitvi/models/traffic/network.hpp"

namespace splitvi::detail::traffic {

using splitvi::traffic::Demand;
using splitvi::traffic::Link;
using splitvi::traffic::Network;
using splitvi::traffic::Node;
using splitvi::traffic::NoRoute;

using Values = Vector<double>;

/// The position of a node, link, pair or route. Routes fill most of the memory, so it is short.
using Id = std::uint32_t;
inline constexpr Id no_id = std::numeric_limits<Id>::max();

template <class T>
Id count(const std::vector<T>& items) {
  if (items.size() >= no_id) throw std::length_error("the traffic problem needs a list of over 2^32 entries");
  return static_cast<Id>(items.size());
}

/// A network with its nodes numbered from 0, and its links grouped by the node that they leave.
struct Graph {
  struct Arc {
    Id tail, head, link;
  };

  explicit Graph(const Network& network) : links(network.links), limits(count(links)) {
    for (Id a = 0; a < count(links); ++a) {
      if (!(links[a].limit >= 0))
        reject("limit of link ", a, " is ", links[a].limit, ", but must be at least 0");
      limits(a) = links[a].limit;
      if (std::isfinite(limits(a))) limited.push_back(a);
      nodes.insert(nodes.end(), {links[a].from, links[a].to});
    }
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

    is_zone.resize(nodes.size());
    for (const Node zone : network.zones) {
      if (const Id node = find(zone); node != no_id) is_zone[node] = 1;
    }
    for (Id node = 0; node < nodes.size(); ++node) {
      if (is_zone[node]) zones.push_back(node);
    }
    first_arc.resize(nodes.size() + 1);
    for (const Link& link : links) {
      tails.push_back(find(link.from));
      heads.push_back(find(link.to));
      ++first_arc[tails.back() + 1];
    }
    std::partial_sum(first_arc.begin(), first_arc.end(), first_arc.begin());
    arcs.resize(links.size());
    std::vector<Id> next = first_arc;
    for (Id a = 0; a < count(links); ++a) {
      const Arc arc{tails[a], heads[a], a};
      arcs[next[arc.tail]++] = arc;
      if (!is_zone[arc.tail]) through_arcs.push_back(arc);
    }
  }

  /// `no_id` if no link touches the node.
  Id find(Node node) const {
    const auto place = std::lower_bound(nodes.begin(), nodes.end(), node);
    return place != nodes.end() && *place == node ? static_cast<Id>(place - nodes.begin()) : no_id;
  }

  std::span<const Arc> arcs_from(Id node) const {
    return {arcs.data() + first_arc[node], arcs.data() + first_arc[node + 1]};
  }

  std::vector<Link> links;
  Values limits;
  std::vector<Id> limited;       ///< The links with a finite limit.
  std::vector<Id> tails, heads;  ///< By link.
  std::vector<Node> nodes;
  std::vector<std::uint8_t> is_zone;
  std::vector<Id> zones;
  std::vector<Id> first_arc;
  std::vector<Arc> arcs;
  std::vector<Arc> through_arcs;  ///< Those that do not leave a zone.
};

}  // namespace splitvi::detail::traffic

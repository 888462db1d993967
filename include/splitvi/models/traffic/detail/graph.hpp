#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <stdexcept>
#include <vector>

#include "splitvi/core/detail/require.hpp"
#include "splitvi/core/random.hpp"
#include "splitvi/models/traffic/network.hpp"

namespace splitvi::detail::traffic {

using splitvi::traffic::Demand;
using splitvi::traffic::Link;
using splitvi::traffic::Network;
using splitvi::traffic::Node;

using Values = Vector<double>;

/// Stands for infinity in comparisons, which a compiler may drop under -ffast-math.
inline constexpr double unlimited = std::numeric_limits<double>::max();
/// The distance where there is no route. Two of them still have a finite sum.
inline constexpr double unreached = unlimited / 4;

/// The position of a node, link, pair or route. Routes fill most of the memory, so it is short.
using Id = std::uint32_t;
inline constexpr Id no_id = std::numeric_limits<Id>::max();

template <class T>
Id count(const std::vector<T>& items) {
  if (items.size() >= no_id) throw std::length_error("the traffic problem needs a list of over 2^32 entries");
  return static_cast<Id>(items.size());
}

/// In four chains of additions, which a processor overlaps.
inline double sum_over(std::span<const Id> links, const Values& values) {
  const double* const value = values.data();
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + sums.size() <= links.size(); k += sums.size()) {
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j] += value[links[k + j]];
  }
  for (; k < links.size(); ++k) sums[0] += value[links[k]];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// A network with its nodes numbered from 0, and its open links grouped by the nodes that they join.
struct Graph {
  struct Arc {
    Id tail, head, link;
  };

  explicit Graph(const Network& network) : links(network.links), limits(count(links)) {
    for (Id a = 0; a < count(links); ++a) signatures.push_back(scrambled(a));
    read_limits();
    number_nodes(network.zones);
    is_closed.resize(links.size());
    for (const Index a : network.closed_links) {
      require(a >= 0 && a < std::ssize(links), "a closed link", a, "a position in the network's links");
      is_closed[static_cast<std::size_t>(a)] = 1;
    }
    group_arcs(tails, first_arc, arcs);
    group_arcs(heads, first_entering, entering);
  }

  /// `no_id` if no link touches the node.
  Id find(Node node) const {
    // Nodes are mostly numbered without gaps.
    const std::uint64_t guess = nodes.empty() ? 0 : std::uint64_t(node) - std::uint64_t(nodes.front());
    if (guess < nodes.size() && nodes[guess] == node) return static_cast<Id>(guess);
    const auto place = std::lower_bound(nodes.begin(), nodes.end(), node);
    return place != nodes.end() && *place == node ? static_cast<Id>(place - nodes.begin()) : no_id;
  }

  std::span<const Arc> arcs_from(Id node) const {
    return {arcs.data() + first_arc[node], arcs.data() + first_arc[node + 1]};
  }

  std::span<const Arc> arcs_into(Id node) const {
    return {entering.data() + first_entering[node], entering.data() + first_entering[node + 1]};
  }

  std::vector<Link> links;
  Values limits;
  std::vector<Id> limited;                ///< The links whose limit is not `unlimited`.
  std::vector<Id> tails, heads;           ///< By link.
  std::vector<std::uint64_t> signatures;  ///< By link: bits that look random.
  std::vector<Node> nodes;
  std::vector<std::uint8_t> is_zone, is_closed;
  std::vector<Id> zones;
  std::vector<Id> first_arc, first_entering;  ///< By node.
  std::vector<Arc> arcs, entering;            ///< By tail, and by head.

 private:
  void read_limits() {
    for (Id a = 0; a < count(links); ++a) {
      const double limit = links[a].limit;
      if (is_nan(limit) || limit < 0) reject("limit of link ", a, " is ", limit, ", but must be at least 0");
      limits(a) = is_finite(limit) ? limit : unlimited;
      if (limits(a) < unlimited) limited.push_back(a);
    }
  }

  void number_nodes(const std::vector<Node>& zone_names) {
    for (const Link& link : links) nodes.insert(nodes.end(), {link.from, link.to});
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    for (const Link& link : links) {
      tails.push_back(find(link.from));
      heads.push_back(find(link.to));
    }
    is_zone.resize(nodes.size());
    for (const Node zone : zone_names) {
      if (const Id node = find(zone); node != no_id) is_zone[node] = 1;
    }
    for (Id node = 0; node < nodes.size(); ++node) {
      if (is_zone[node]) zones.push_back(node);
    }
  }

  void group_arcs(const std::vector<Id>& ends, std::vector<Id>& first, std::vector<Arc>& grouped) const {
    first.resize(nodes.size() + 1);
    for (Id a = 0; a < count(links); ++a) first[ends[a] + 1] += is_closed[a] ? 0U : 1U;
    std::partial_sum(first.begin(), first.end(), first.begin());
    grouped.resize(first.back());
    std::vector<Id> next = first;
    for (Id a = 0; a < count(links); ++a) {
      if (!is_closed[a]) grouped[next[ends[a]]++] = {tails[a], heads[a], a};
    }
  }
};

}  // namespace splitvi::detail::traffic

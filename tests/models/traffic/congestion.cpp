#include "models/traffic/town.hpp"
#include "splitvi/core/random.hpp"
#include "support/catch.hpp"

namespace {

/// A grid of two-way streets, with trips between all of its every third nodes that overload it about
/// threefold.
Town jammed_grid(traffic::Node side) {
  splitvi::detail::Random random(3);
  Town town;
  const auto add_street = [&](traffic::Node from, traffic::Node to) {
    town.network.links.insert(town.network.links.end(), {{from, to}, {to, from}});
    town.roads.insert(town.roads.end(), 2,
                      {random.uniform(1, 2), random.uniform(1, 4) * static_cast<double>(side)});
  };
  for (traffic::Node node = 0; node < side * side; ++node) {
    if (node % side > 0) add_street(node - 1, node);
    if (node >= side) add_street(node - side, node);
    for (traffic::Node other = 0; node % 3 == 0 && other < side * side; other += 3) {
      town.demand.push_back({node, other, random.uniform(0, 2)});
    }
  }
  return town;
}

}  // namespace

TEST_CASE("traffic: a jammed grid is solved in few iterations, with the same bits on two threads") {
  // It is large enough for step 1 to sweep in two parts.
  const Town town = jammed_grid(16);
  CHECK(town.fault(town.solve({.max_iterations = 200, .threads = 1})) == "");
  const traffic::Result one = town.solve({.max_iterations = 8, .threads = 1});
  const traffic::Result two = town.solve({.max_iterations = 8, .threads = 2});
  CHECK(two.flows == one.flows);
  CHECK(two.gap == one.gap);
}

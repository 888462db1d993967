// One run on a problem from the literature: its kind, its data, its units and its start.
#pragma once

#include <cstdint>

#include "support/literature.hpp"

namespace literature {

enum class Start { origin, distant, close };

struct Trial {
  /// Each unknown and each row gets a unit between 1/spread and spread. The problem and the start do not
  /// depend on it.
  Trial(Kind kind, std::uint64_t seed, Index scale, Start from, double spread)
      : random(seed), problem(kind(random, scale)) {
    const VectorXd point = problem.start(random, from == Start::distant ? problem.far_away : 1e-3);
    units = problem.units(random, spread);
    if (from != Start::origin) start.x = point.cwiseQuotient(units.x);
  }

  /// Draws the kind, the start and the spread from the seed too.
  static Trial draw(std::uint64_t seed, Index scale) {
    Random choice(~seed);
    const std::vector<Kind> all = kinds();
    const Kind kind = all[static_cast<std::size_t>(choice.below(std::ssize(all)))];
    const auto from = static_cast<Start>(choice.below(3));
    return {kind, seed, scale, from, std::pow(100, choice.below(3))};
  }

  Problem posed() const { return problem.posed(units); }
  double error(const VectorXd& x) const { return problem.error(x.cwiseProduct(units.x)); }

  Random random;
  Case problem;
  Units units{};
  vi::Point<double> start{};
};

}  // namespace literature

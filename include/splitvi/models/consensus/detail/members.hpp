#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <vector>

#include "splitvi/models/consensus/detail/agent.hpp"
#include "splitvi/parallel/reduction.hpp"

namespace splitvi::detail::consensus {

/// One block with its share of the iterate.
template <Real Scalar>
struct Member {
  std::unique_ptr<Agent<Scalar>> agent;
  Vector<Scalar> b, x{}, lambda{}, work{};
  /// 0 until it is chosen.
  Scalar beta = 0;
};

/// maximum = max(maximum, value), where a NaN wins.
template <Real Scalar>
void raise(Scalar& maximum, Scalar value) {
  if (detail::exceeds(value, maximum)) maximum = value;
}

/// The blocks of one process, in at most 64 parts that do not depend on the number of threads. A process with
/// no blocks has one empty part.
template <Real Scalar>
struct Members : std::vector<Member<Scalar>> {
  Index parts() const { return std::clamp<Index>(std::ssize(*this), 1, 64); }

  /// Calls visit(i, member) for the members of a part.
  template <std::invocable<Index, Member<Scalar>&> Visit>
  void for_each_in(Index part, const Visit& visit) {
    const Index count = std::ssize(*this);
    for (Index i = part * count / parts(); i < (part + 1) * count / parts(); ++i) {
      visit(i, (*this)[static_cast<std::size_t>(i)]);
    }
  }
};

}  // namespace splitvi::detail::consensus

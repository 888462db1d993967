#pragma once

#include <utility>

#include "splitvi/solvers/normalised_splitting.hpp"

namespace splitvi {

/// What `solve` runs, as an object that can be warm-started, given a new b, and run again: MADM on the
/// normalised problem, with `AutomaticSubVi` for each block, a balanced penalty and Anderson acceleration.
template <AnyProblem P>
class Solver : public Madm<detail::NormalisedSplitting<P>, detail::BalancedPenalty> {
 public:
  explicit Solver(P problem)
      : Madm<detail::NormalisedSplitting<P>, detail::BalancedPenalty>(std::move(problem), {},
                                                                      {.acceleration = 10}) {}

  /// It chooses the penalty itself.
  template <class H>
  void set_penalty(H penalty) = delete;
};

/// Solves a problem with no tuning. `Result::method` names what was chosen.
template <AnyProblem P, class O = Silent>
Result<typename P::Scalar> solve(P problem, const Options& options = {}, O&& observer = {}) {
  const Goal goal{options, default_tolerance<typename P::Scalar>};
  return Solver<P>(std::move(problem)).solve(goal, observer);
}

}  // namespace splitvi

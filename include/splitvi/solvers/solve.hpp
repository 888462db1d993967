#pragma once

#include <concepts>
#include <utility>

#include "splitvi/solvers/detail/structured_splitting.hpp"

namespace splitvi {

/// What `solve` runs, as an object that can be warm-started, given a new b, and run again: MADM on the
/// normalised problem, with `AutomaticSubVi` for each block, a balanced penalty and Anderson acceleration.
/// Affine operators on cones also get barrier steps.
template <AnyProblem P>
class Solver : public Madm<typename detail::SplittingFor<P>::Type, detail::BalancedPenalty> {
 public:
  explicit Solver(P problem)
      : Madm<typename detail::SplittingFor<P>::Type, detail::BalancedPenalty>(
            std::move(problem), {}, {.acceleration = 10, .allowance_budget = 1e4}) {}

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

/// The same from a point, as in `solve(problem, {.x = start})`. Its empty parts start at zero, and a `Result`
/// is such a point.
template <AnyProblem P, std::derived_from<Point<typename P::Scalar>> Start = Point<typename P::Scalar>,
          class O = Silent>
Result<typename P::Scalar> solve(P problem, const Start& start, const Options& options = {},
                                 O&& observer = {}) {
  const Goal goal{options, default_tolerance<typename P::Scalar>};
  Solver<P> solver(std::move(problem));
  solver.warm_start(start);
  return solver.solve(goal, observer);
}

}  // namespace splitvi

#pragma once

#include <concepts>
#include <utility>

#include "splitvi/models/fermat_weber/detail/two_phase_splitting.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::fermat_weber {

/// `solve` as an object that keeps its workspace and its place: a second `solve` goes on where the first
/// stopped. It views the points and weights if they are lvalues or maps, and otherwise keeps a copy. They are
/// checked by the first `solve` that reads them.
template <Real Scalar = double, Team T = Threads>
class Solver {
 public:
  /// What an observer sees as `state`. Its `y()` is the best location so far.
  using State = detail::fermat_weber::TwoPhaseSplitting<Scalar, T>;
  /// The bound on gap/objective where `Options` sets no tolerance.
  static constexpr double default_tolerance = State::default_tolerance;

  template <PointRows P, Weights W = Unweighted>
  explicit Solver(P&& points, W&& weights = {}, const Settings& settings = {})
      : Solver(T{}, std::forward<P>(points), std::forward<W>(weights), settings) {}

  /// Each process of the team passes its own points.
  template <PointRows P, Weights W = Unweighted>
  Solver(T team, P&& points, W&& weights = {}, const Settings& settings = {})
      : madm_(State{std::move(team), settings}, detail::fermat_weber::finishing_rule()) {
    update_points(std::forward<P>(points), std::forward<W>(weights));
  }

  /// Replaces the points, or announces that the viewed ones have changed.
  template <PointRows P, Weights W = Unweighted>
  void update_points(P&& points, W&& weights = {}) {
    madm_.splitting().set_points(
        detail::fermat_weber::points_of<Scalar>(std::forward<P>(points), std::forward<W>(weights)));
    madm_.restart();
  }

  /// Keeps the facility in a convex set.
  void confine(Region<Scalar> region) {
    madm_.splitting().set_region(std::move(region));
    madm_.restart();
  }

  /// Starts from this location in place of the weighted mean, now and after later updates.
  void warm_start(Vector<Scalar> location) {
    madm_.splitting().start_near(std::move(location));
    madm_.restart();
  }

  void warm_start(const Result<Scalar>& start) { warm_start(start.location); }

  template <Observer<State> O = Silent>
  Result<Scalar> solve(const Options& options = {}, O&& observer = {}) {
    return solve(detail::shared_goal(madm_.splitting().team(), options, default_tolerance), observer);
  }

  /// The same toward a goal whose clock already runs.
  template <std::same_as<Goal> G, Observer<State> O = Silent>
  Result<Scalar> solve(const G& goal, O&& observer = {}) {
    return madm_.solve(goal, observer);
  }

 private:
  Madm<State, CurvaturePenalty> madm_;
};

template <PointRows P, Weights W = Unweighted>
Solver(P&&, W&& = {}, const Settings& = {}) -> Solver<ScalarFor<P>>;

template <Team T, PointRows P, Weights W = Unweighted>
Solver(T, P&&, W&& = {}, const Settings& = {}) -> Solver<ScalarFor<P>, T>;

/// A set that the facility can be confined to, given points of type P.
template <class S, class P>
concept RegionFor = !std::same_as<S, Options> && std::convertible_to<const S&, Region<ScalarFor<P>>>;

/// An observer of `solve`, such as any that takes a `const Progress&`.
template <class O, class P, class T = Threads>
concept ObserverFor = Observer<O, typename Solver<ScalarFor<P>, T>::State>;

/// Minimises Σ a_i‖y − b_i‖ over y in `set`, for the points b_i of all the team's processes, one a row.
template <Team T, PointRows P, Weights W, RegionFor<P> S, ObserverFor<P, T> O = Silent>
Result<ScalarFor<P>> solve(T team, const P& points, const W& weights, const S& set,
                           const Options& options = {}, O&& observer = {}) {
  const Goal goal = detail::shared_goal(team, options, Solver<ScalarFor<P>, T>::default_tolerance);
  Solver<ScalarFor<P>, T> solver{std::move(team), points, weights};
  solver.confine(set);
  return solver.solve(goal, observer);
}

template <Team T, PointRows P, Weights W, ObserverFor<P, T> O = Silent>
Result<ScalarFor<P>> solve(T team, const P& points, const W& weights, const Options& options = {},
                           O&& observer = {}) {
  return solve(std::move(team), points, weights, Region<ScalarFor<P>>{}, options, observer);
}

template <PointRows P, Weights W, RegionFor<P> S, ObserverFor<P> O = Silent>
Result<ScalarFor<P>> solve(const P& points, const W& weights, const S& set, const Options& options = {},
                           O&& observer = {}) {
  return solve(Threads{}, points, weights, set, options, observer);
}

template <PointRows P, Weights W, ObserverFor<P> O = Silent>
Result<ScalarFor<P>> solve(const P& points, const W& weights, const Options& options = {},
                           O&& observer = {}) {
  return solve(Threads{}, points, weights, options, observer);
}

template <PointRows P, ObserverFor<P> O = Silent>
Result<ScalarFor<P>> solve(const P& points, const Options& options = {}, O&& observer = {}) {
  return solve(Threads{}, points, unweighted, options, observer);
}

}  // namespace splitvi::fermat_weber

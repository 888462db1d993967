#pragma once

#include <numbers>
#include <optional>
#include <utility>

#include "splitvi/models/consensus/splitting.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::consensus {

struct Settings {
  /// The first β of every block. Without it, each starts at the typical slope of its operator.
  std::optional<double> penalty{};
  /// The step γ of the multipliers, in (0, (1 + √5)/2).
  double gamma = 1.5;
};

/// `solve` as an object that keeps its point, its penalties and its factorisations: a second `solve` goes on
/// where the first stopped. Every process of the team calls `solve`, with the same options.
template <Real Scalar = double, Team T = Threads>
class Solver {
 public:
  /// What an observer sees as `state`.
  using State = Splitting<Scalar, T>;
  static constexpr double default_tolerance = splitvi::default_tolerance<Scalar>;

  explicit Solver(Problem<Scalar> problem, const Settings& settings = {})
      : Solver(T{}, std::move(problem), settings) {}

  Solver(T team, Problem<Scalar> problem, const Settings& settings = {})
      : madm_(make_madm(std::move(team), std::move(problem), settings)) {}

  /// Empty parts of `start` stay as they are, except that x_i follows a new y. A `Result` is such a point.
  void warm_start(const Point<Scalar>& start) {
    madm_.splitting().warm_start(start);
    madm_.restart();
  }

  /// Replaces b of a block of this process.
  void update_b(Index block, const Vector<Scalar>& b) {
    madm_.splitting().update_b(block, b);
    madm_.restart();
  }

  template <class O = Silent>
    requires(detail::is_observer<O, State>())
  Result<Scalar> solve(const Options& options = {}, O&& observer = {}) {
    return solve(detail::shared_goal(madm_.splitting().team(), options, default_tolerance), observer);
  }

  /// The same toward a goal whose clock already runs.
  template <std::same_as<Goal> G, class O = Silent>
    requires(detail::is_observer<O, State>())
  Result<Scalar> solve(const G& goal, O&& observer = {}) {
    return madm_.solve(goal, observer);
  }

 private:
  static Madm<State> make_madm(T team, Problem<Scalar> problem, const Settings& settings) {
    MadmSettings checked;
    team.guard([&] {
      detail::require_between("gamma", settings.gamma, 0, std::numbers::phi);
      checked.gamma = settings.gamma;
    });
    State splitting(std::move(team), std::move(problem));
    if (settings.penalty) splitting.set_penalty(static_cast<Scalar>(*settings.penalty));
    return Madm<State>(std::move(splitting), {}, checked);
  }

  Madm<State> madm_;
};

/// Solves a problem whose blocks are spread over the processes of a team, with one self-adaptive penalty a
/// block.
template <Team T, Real Scalar, class O = Silent>
Result<Scalar> solve(T team, Problem<Scalar> problem, const Options& options = {}, O&& observer = {}) {
  const Goal goal = detail::shared_goal(team, options, Solver<Scalar, T>::default_tolerance);
  return Solver<Scalar, T>(std::move(team), std::move(problem)).solve(goal, observer);
}

template <Real Scalar, class O = Silent>
Result<Scalar> solve(Problem<Scalar> problem, const Options& options = {}, O&& observer = {}) {
  return consensus::solve(Threads{}, std::move(problem), options, observer);
}

}  // namespace splitvi::consensus

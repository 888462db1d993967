// The one iteration loop. Every solver and model runs on it.
#pragma once

#include <cmath>
#include <concepts>
#include <optional>
#include <utility>

#include "splitvi/core/goal.hpp"
#include "splitvi/core/observer.hpp"

namespace splitvi {

/// What the loop needs from the owner of the current point.
///
/// - `check(goal, last)` measures the point on the user's unscaled problem. It may skip a costly measurement
///   unless `last` is set, which means that the run ends here. A NaN residual ends the run as `not_finite`.
/// - `keep()` remembers the point that was just measured as the one to return.
///
/// Optional: `begin(goal)` is called once before each run, and `team()` names the processes that must end
/// together (see `Team`).
template <class T>
concept Iterate = requires(T& state, const Goal& goal, bool last) {
  { state.check(goal, last) } -> std::same_as<Check>;
  state.keep();
};

namespace detail {

/// The part of a team that the loop uses, for a state that lives in one process.
struct Alone {
  static std::optional<Status> agree(std::optional<Status> interrupt) { return interrupt; }

  template <std::invocable Work>
  static void guard(Work&& work) {
    work();
  }

  static void finish() {}
};

template <Iterate State>
decltype(auto) team_of(State& state) {
  if constexpr (requires { state.team(); }) {
    return state.team();
  } else {
    return Alone{};
  }
}

/// The status that a check ends the run with, if any.
inline std::optional<Status> conclude(const Goal& goal, const Check& check) {
  if (check.measured) {
    if (is_nan(check.residual) || is_nan(check.relative_residual)) return Status::not_finite;
    const auto paper_tolerance = goal.options().paper_tolerance;
    const bool ends = paper_tolerance ? check.paper_residual <= *paper_tolerance : goal.met_by(check);
    if (ends) return goal.met_by(check) ? Status::solved : Status::stopped;
  }
  return check.verdict;
}

/// Calls `step` until `state` meets the goal or a limit ends the run. `state` is left at its last iterate, so
/// another call goes on from there.
/// `paper_test` picks from a check what the method's paper compares with ε.
template <Iterate State, std::invocable Step, Observer<State> O, std::invocable<const Check&> PaperTest>
Summary iterate(State& state, const Step& step, const Goal& goal, O& observer, const PaperTest& paper_test) {
  auto&& team = team_of(state);
  if constexpr (requires { state.begin(goal); }) state.begin(goal);

  Progress now;
  std::optional<Check> kept;
  const auto examine = [&](bool last) {
    Check check = state.check(goal, last);
    check.paper_residual = paper_test(check);
    const std::optional<Status> end = conclude(goal, check);
    if (check.measured && end != Status::not_finite) {
      now.residual = check.residual;
      now.relative_residual = check.relative_residual;
      now.error_estimate = check.error_estimate.value_or(infinity<double>);
      if (!kept || end == Status::solved || end == Status::stopped ||
          goal.merit(check) <= goal.merit(*kept)) {
        state.keep();
        kept = check;
      }
    }
    return std::pair{end, check.measured};
  };

  std::optional<Status> status;
  for (;; ++now.iterations) {
    const bool exhausted = now.iterations >= goal.options().max_iterations;
    const auto [end, measured] = examine(exhausted);

    std::optional<Status> interrupt;
    if constexpr (!std::same_as<std::remove_const_t<O>, Silent>) {
      now.seconds = goal.seconds();
      team.guard([&] {
        if (notify(observer, Iteration<State>{now, state}) == Signal::stop) interrupt = Status::stopped;
      });
    }
    if (!interrupt && goal.out_of_time()) interrupt = Status::time_limit;
    interrupt = team.agree(interrupt);

    status = end;
    if (!status && interrupt && !measured) status = examine(true).first;
    if (!status) status = exhausted ? Status::iteration_limit : interrupt;
    if (status) break;
    step();
  }
  team.finish();

  const Check returned = kept.value_or(Check{});
  const double error = returned.error_estimate.value_or(infinity<double>);
  return {{now.iterations, returned.residual, returned.relative_residual, goal.seconds(), error}, *status};
}

}  // namespace detail
}  // namespace splitvi

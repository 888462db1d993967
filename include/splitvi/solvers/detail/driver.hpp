#pragma once

#include <utility>

#include "splitvi/core/detail/naming.hpp"
#include "splitvi/core/iterate.hpp"
#include "splitvi/solvers/detail/accelerator.hpp"

namespace splitvi::detail {

/// A `ProblemState` with a step of its own. `restart()` follows a change of the point or of b.
template <class T>
concept SteppingState = Iterate<T> && SavesState<T, typename T::Scalar> && requires(T& state) {
  state.restart();
  { state.step() } -> std::same_as<bool>;  // Whether a parameter of the iteration changed.
};

/// Runs such a state on the one loop, with the same members as `Madm`.
template <SteppingState State>
class Driver {
 public:
  using Scalar = typename State::Scalar;

  /// Iterates from where the solver stands: a second call goes on as if the first had not stopped.
  template <class O = Silent>
    requires(is_observer<O, State>())
  Result<Scalar> solve(const Options& options = {}, O&& observer = {}) {
    return solve(Goal{options, default_tolerance<Scalar>}, observer);
  }

  /// The same toward a goal whose clock already runs.
  template <std::same_as<Goal> G, class O = Silent>
    requires(is_observer<O, State>())
  Result<Scalar> solve(const G& goal, O&& observer = {}) {
    const auto step = [this] {
      accelerator_.before_step(state_);
      if (state_.step()) accelerator_.reset();
    };
    const auto paper_test = [](const Check& check) { return check.paper_residual; };
    auto result = state_.result(iterate(state_, step, goal, observer, paper_test));
    result.method = describe(state_.name(), accelerator_.memory(), result.method);
    if (result.status == Status::not_finite) restart();
    return result;
  }

  /// The next solve starts from this point, whose empty parts stay as they are. A `Result` is such a point.
  void warm_start(const Point<Scalar>& start) {
    if (state_.warm_start(start)) restart();
  }

  /// Keeps the point, the step lengths and any factorisation.
  void update_b(const Dense auto& b) {
    state_.update_b(b);
    restart();
  }

  const State& state() const { return state_; }

 protected:
  Driver(State state, Index acceleration) : state_(std::move(state)), accelerator_(acceleration) {}

 private:
  void restart() {
    state_.restart();
    accelerator_.reset();
  }

  State state_;
  Accelerator<Scalar> accelerator_;
};

}  // namespace splitvi::detail

#pragma once

#include <concepts>
#include <cstdio>
#include <ostream>

#include "splitvi/core/result.hpp"

namespace splitvi {

/// What an observer may return.
enum class Signal { proceed, stop };

/// What an observer is called with, before the first iteration and after each one. The residuals are the
/// latest that were measured. An observer that needs no more than those can take a `const Progress&`.
template <class State>
struct Iteration : Progress {
  /// The method's current point. On a `Problem` it has `x()`, `y()` and `lambda()`.
  const State& state;
};

template <class T, class State>
concept Observer = requires(T& observer, const Iteration<State>& iteration) { observer(iteration); };

/// The default observer.
struct Silent {
  void operator()(const Progress& /*progress*/) const {}
};

/// Prints a table with a row for each of the first ten iterations, then ever more sparsely.
class PrintProgress {
 public:
  explicit PrintProgress(std::ostream& stream) : stream_(&stream) {}

  void operator()(const Progress& progress) const {
    if (progress.iterations == 0) *stream_ << "iteration    residual    relative    seconds\n";
    Index spacing = 1;
    while (progress.iterations >= 10 * spacing) spacing *= 10;
    if (progress.iterations % spacing != 0) return;
    char row[96];
    std::snprintf(row, sizeof row, "%9td  %10.3e  %10.3e  %9.3f\n", progress.iterations, progress.residual,
                  progress.relative_residual, progress.seconds);
    *stream_ << row;
  }

 private:
  std::ostream* stream_;
};

namespace detail {

/// Names what an observer lacks, where a failed constraint would only say that no `solve` matches.
template <class T, class State>
constexpr bool is_observer() {
  static_assert(Observer<T, State>, "splitvi: an observer must be callable with a const splitvi::Progress&");
  return true;
}

template <class State, Observer<State> O>
Signal notify(O& observer, const Iteration<State>& iteration) {
  using Reply = decltype(observer(iteration));
  static_assert(std::is_void_v<Reply> || std::same_as<Reply, Signal>,
                "splitvi: an observer must return nothing or a splitvi::Signal");
  if constexpr (std::is_void_v<Reply>) {
    observer(iteration);
    return Signal::proceed;
  } else {
    return observer(iteration);
  }
}

}  // namespace detail
}  // namespace splitvi

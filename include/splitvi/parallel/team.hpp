#pragma once

#include <concepts>
#include <optional>

#include "splitvi/core/status.hpp"
#include "splitvi/parallel/reduction.hpp"

namespace splitvi {

/// Where the blocks of a problem live: `Serial`, `Threads` or `Mpi`.
///
/// - `use_threads(count)` takes `Options::threads`.
/// - `for_each(parts, work)` calls `work(part, thread)` for this process's parts, with thread < `threads()`.
/// - `reduce(reduction, work)` calls `work(part, tally)` for this process's parts. In one collective call it
///   returns the totals over all processes, with the same bits on each.
/// - `guard(work)` runs code that may throw in one process alone. Across processes, the exception waits for
///   the next `reduce` or `finish`, which throws in all of them.
/// - `agree(interrupt)` offers a reason to stop, and returns the one that all processes know of.
/// - `finish()` ends a run.
template <class T>
concept Team = requires(T& team, Reduction<double>& reduction, std::optional<Status> interrupt,
                        void (*task)(Index, int), void (*summand)(Index, Tally<double>), void (*work)()) {
  team.use_threads(1);
  { team.threads() } -> std::same_as<int>;
  team.for_each(Index{1}, task);
  { team.reduce(reduction, summand) } -> std::same_as<Tally<double>>;
  team.guard(work);
  { team.agree(interrupt) } -> std::same_as<std::optional<Status>>;
  team.finish();
};

}  // namespace splitvi

#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi::traffic {

struct Settings {
  /// The iterations in which the penalties follow the slopes of the costs, each by a factor of up to 10.
  /// After them the penalties are fixed, so the allowances have a finite sum. New routes move the slopes for
  /// as long as they arrive, so the default outlasts a usual run.
  Index refreshes = 20'000;
  /// The most bytes for the contraction hierarchy that speeds up the searches. A network that needs more is
  /// searched by Dijkstra's method.
  Index search_memory = Index{512} << 20;
  /// Lists demand that has no route in `Result::unassigned` and assigns the rest, in place of a `NoRoute`.
  bool skip_unreachable = false;
};

}  // namespace splitvi::traffic

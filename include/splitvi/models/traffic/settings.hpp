#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi::traffic {

struct Settings {
  /// The iterations in which the penalties follow the slopes of the costs, each by a factor of up to 10.
  /// After them the penalties are fixed, so the allowances have a finite sum. New routes move the slopes for
  /// as long as they arrive, so the default outlasts a usual run.
  Index refreshes = 20'000;
  /// The most bytes for remembering each origin's tree, at 4 a node, which makes the next search faster. A
  /// problem that needs more does without.
  Index search_memory = Index{512} << 20;
};

}  // namespace splitvi::traffic

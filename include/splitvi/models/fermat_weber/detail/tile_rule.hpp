#pragma once

#include "splitvi/models/fermat_weber/detail/lanes.hpp"

namespace splitvi::detail::fermat_weber {

/// A reference to any `PenaltyControl`, asked for a tile at a time, so that the sweep is compiled once for
/// all rules.
template <Real Scalar>
class TileRule {
  static constexpr Index size = Lanes<Scalar>::size;

 public:
  /// The fields of `BlockState`, one entry a point.
  struct alignas(64) Blocks {
    Scalar penalty[size], stationarity[size], coupling[size], curvature[size];
  };

  template <class Control>
  explicit TileRule(Control& control) : control_(&control), ask_(control.due() ? &ask<Control> : nullptr) {}

  bool due() const { return ask_ != nullptr; }

  /// Replaces the penalties of up to `count` points from row `first` on.
  void operator()(Index first, Index count, Blocks& blocks) const { ask_(control_, first, count, blocks); }

 private:
  template <class Control>
  static void ask(void* control, Index first, Index count, Blocks& __restrict blocks) {
    const auto next = [&](Index i) {
      blocks.penalty[i] = static_cast<Control*>(control)->next(
          first + i, blocks.penalty[i], blocks.stationarity[i], blocks.coupling[i], blocks.curvature[i]);
    };
    // A fixed count lets the compiler vectorise the rule.
    if (count >= size) {
      for (Index i = 0; i < size; ++i) next(i);
    } else {
      for (Index i = 0; i < count; ++i) next(i);
    }
  }

  void* control_;
  void (*ask_)(void*, Index, Index, Blocks&);
};

}  // namespace splitvi::detail::fermat_weber

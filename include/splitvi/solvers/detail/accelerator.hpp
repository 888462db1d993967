#pragma once

#include <utility>

#include "splitvi/core/detail/require.hpp"
#include "splitvi/linear/detail/anderson.hpp"

namespace splitvi::detail {

template <class T, class Scalar>
concept SavesState = requires(T& owner, Vector<Scalar>& state) {
  owner.save_state(state);
  owner.load_state(std::as_const(state));
};

/// Anderson acceleration around a solver's step. It moves the point just before a step, so the point that is
/// checked and returned is always the outcome of a plain step.
template <Real Scalar>
class Accelerator {
 public:
  explicit Accelerator(Index memory, Scalar growth = 1) : memory_(memory), growth_(growth) {
    require(memory >= 0, "acceleration", memory, "at least 0");
  }

  Index memory() const { return memory_; }

  /// Needed whenever the step or the point was changed from outside.
  void reset() { started_ = false; }

  /// `may_change` says that the step may end by changing the iteration, and so with a reset.
  template <SavesState<Scalar> Owner>
  void before_step(Owner& owner, bool may_change = false) {
    if (memory_ == 0) return;
    owner.save_state(image_);
    if (image_.size() == 0) return;
    if (image_.size() != anderson_.size()) {
      anderson_.resize(image_.size(), memory_, growth_);
      started_ = false;
    }
    if (started_) {
      anderson_.advance(point_, image_, !may_change);
      owner.load_state(point_);
    } else {
      anderson_.reset();
      point_ = image_;
      started_ = true;
    }
  }

 private:
  Index memory_;
  Scalar growth_;
  bool started_ = false;
  Anderson<Scalar> anderson_;
  Vector<Scalar> point_, image_;
};

}  // namespace splitvi::detail

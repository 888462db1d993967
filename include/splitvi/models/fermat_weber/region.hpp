#pragma once

#include <concepts>
#include <functional>
#include <utility>

#include "splitvi/core/apply.hpp"
#include "splitvi/core/require.hpp"

namespace splitvi::fermat_weber {

/// Where the facility may stand: a copy of any closed convex set, or by default the whole space. A solve
/// projects only a few vectors for each pass over the points, so the set's type can be erased at no cost.
template <Real Scalar = double>
class Region {
 public:
  Region() = default;

  template <class S>
  requires(!std::same_as<S, Region> && Set<S, Scalar>) Region(S set) {
    if constexpr (!Unconstrained<S>) {
      project_ = [kept = std::move(set)](Vector<Scalar>& location) mutable {
        if constexpr (Sized<S>) detail::require_size("the set", kept.size(), location.size());
        detail::project(kept, location);
      };
    }
  }

  bool whole_space() const { return !project_; }

  /// Replaces `location` by the nearest one in the region.
  void project(Vector<Scalar>& location) const {
    if (!whole_space()) project_(location);
  }

 private:
  std::function<void(Vector<Scalar>&)> project_;
};

}  // namespace splitvi::fermat_weber

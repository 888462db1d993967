#pragma once

#include <concepts>
#include <functional>
#include <utility>

#include "splitvi/core/detail/apply.hpp"
#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/detail/require.hpp"

namespace splitvi::fermat_weber {

/// Where the facility may stand: a copy of any closed convex set, or by default the whole space. A solve
/// projects only a few vectors for each pass over the points, so the set's type can be erased at no cost.
template <Real Scalar = double>
class Region {
 public:
  Region() = default;

  template <class S>
    requires(!std::same_as<S, Region> && Set<S, Scalar>)
  Region(S set) {
    if constexpr (requires { set.center().stableNorm(); }) magnitude_ = set.center().stableNorm();
    if constexpr (requires { set.vertices().stableNorm(); })
      magnitude_ = set.vertices().cwiseAbs().maxCoeff();
    if constexpr (requires { set.magnitude(); }) magnitude_ = set.magnitude();
    if constexpr (!Unconstrained<S>) {
      project_ = [kept = std::move(set)](Vector<Scalar>& location) mutable {
        if constexpr (Sized<S>) detail::require_size("the set", kept.size(), location.size());
        const bool finite = detail::all_finite(location);
        detail::project(kept, location);
        if (finite) detail::require_finite("the projection onto the region", location);
      };
    }
  }

  bool whole_space() const { return !project_; }

  /// The size of the numbers that the projection computes with besides the location, which sets its rounding.
  Scalar magnitude() const { return magnitude_; }

  /// Replaces `location` by the nearest one in the region.
  void project(Vector<Scalar>& location) const {
    if (project_) project_(location);
  }

 private:
  std::function<void(Vector<Scalar>&)> project_;
  Scalar magnitude_ = 0;
};

}  // namespace splitvi::fermat_weber

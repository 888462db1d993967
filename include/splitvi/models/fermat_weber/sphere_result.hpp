#pragma once

#include "splitvi/models/fermat_weber/result.hpp"

namespace splitvi::fermat_weber {

/// `location` is (latitude, longitude). `objective` and `gap` are weights times kilometres.
struct SphereResult : Result<double> {
  double latitude = 0;
  double longitude = 0;  ///< In [−180, 180].
  /// The points spread so far that the objective need not be convex: the location is a local optimum, and the
  /// gap says nothing of distant places.
  bool may_be_local = false;
};

}  // namespace splitvi::fermat_weber

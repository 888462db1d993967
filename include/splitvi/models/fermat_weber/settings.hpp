#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi::fermat_weber {

struct Settings {
  /// The most iterations that the warm start may take before MADM takes over.
  Index warm_start_iterations = 300;
  /// From this many coordinates on, over all points, the Hessian may prove the gap. That saves a pass or two,
  /// but the location is then only as near as the objective demands: about √tolerance of the mean distance.
  Index second_order_size = Index{1} << 18;
};

}  // namespace splitvi::fermat_weber

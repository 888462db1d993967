#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "splitvi/models/consensus/agent.hpp"

namespace splitvi::detail::consensus {

/// The length and the forces against which a consensus point is judged. They come from maxima over all
/// blocks.
template <Real Scalar>
class Units {
 public:
  /// `largest` are the largest sizes of any block, `pull` the largest ‖λ_i‖, and `reach` the largest
  /// ‖λ_i‖/β_i.
  void update(const Sizes<Scalar>& largest, const Sizes<Scalar>& shared, Scalar pull, Scalar reach) {
    const Scalar length = std::max(largest.length, shared.length);
    const Scalar force = std::max(largest.force, shared.force);
    const Scalar probed = std::max(largest.probed_force, shared.probed_force);
    peak_force_ = std::max({peak_force_, force, peak_length_ > 0 ? 0 : probed});
    peak_length_ = std::max(peak_length_, length);
    peak_pull_ = std::max(peak_pull_, pull);

    // A solution at the origin has no length, so it is judged by how far the multipliers could move a block.
    units_.length =
        std::max({length, std::min(peak_length_, reach) / 1000, epsilon<Scalar> * peak_length_, tiny()});
    // A probe counts only up to the forces seen on the way. Otherwise iterates that run away would pass.
    const Scalar typical =
        std::max(force, std::min(probed * (units_.length / std::max(length, tiny())), peak_force_));
    units_.force = std::max({typical, typical > 0 ? std::min(pull, 1000 * typical) : peak_pull_, tiny()});
  }

  Scale<Scalar> scale() const { return units_; }

 private:
  static Scalar tiny() { return std::sqrt(std::numeric_limits<Scalar>::min()); }

  Scale<Scalar> units_{1, 1};
  Scalar peak_length_ = 0, peak_force_ = 0, peak_pull_ = 0;
};

}  // namespace splitvi::detail::consensus

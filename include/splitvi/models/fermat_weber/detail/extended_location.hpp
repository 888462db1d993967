#pragma once

#include "splitvi/models/fermat_weber/detail/coordinates.hpp"

namespace splitvi::detail::fermat_weber {

/// A location y = rounded + remainder/scale, held more finely than one number a coordinate allows. Far from
/// the origin, or very near a point, no representable location has a small gradient, yet the gap needs one.
template <Real Scalar>
struct ExtendedLocation {
  Coordinates<Scalar> rounded;    ///< The nearest representable location, in the user's units.
  Coordinates<Scalar> remainder;  ///< In scaled units.

  void set(const Coordinates<Scalar>& location) {
    rounded = location;
    remainder.set_zero(location.size());
  }

  bool representable() const { return remainder.max_norm() == 0; }

  /// Adds a scaled step.
  void move(const Coordinates<Scalar>& step, Scalar scale) {
    const Scalar unit = 1 / scale;
    for (Index k = 0; k < step.size(); ++k) {
      const Scalar shift = opaque(remainder(k) + step(k)), moved = opaque(rounded(k) + shift * unit);
      remainder(k) = shift - opaque(moved - rounded(k)) * scale;
      rounded(k) = moved;
    }
  }

  /// Sets `step` to the scaled vector from here to `other`.
  void step_to(const ExtendedLocation& other, Scalar scale, Coordinates<Scalar>& step) const {
    step.resize(rounded.size());
    for (Index k = 0; k < step.size(); ++k) {
      step(k) = opaque(other.rounded(k) - rounded(k)) * scale + opaque(other.remainder(k) - remainder(k));
    }
  }
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

/// A location y = rounded + remainder/scale, held more finely than one number a coordinate allows. Far from
/// the origin, or very near a point, no representable location has a small gradient, yet the gap needs one.
template <Real Scalar>
struct Position {
  Vector<Scalar> rounded;    ///< The nearest representable location, in the user's units.
  Vector<Scalar> remainder;  ///< In scaled units.

  void set(const Vector<Scalar>& location) {
    rounded = location;
    remainder.setZero(location.size());
  }

  bool representable() const { return (remainder.array() == 0).all(); }

  /// Adds a scaled step.
  void move(const Vector<Scalar>& step, Scalar scale) {
    const Scalar unit = 1 / scale;
    for (Index k = 0; k < step.size(); ++k) {
      const Scalar shift = remainder(k) + step(k), moved = rounded(k) + shift * unit;
      remainder(k) = shift - (moved - rounded(k)) * scale;
      rounded(k) = moved;
    }
  }

  /// Sets `step` to the scaled vector from here to `other`.
  void step_to(const Position& other, Scalar scale, Vector<Scalar>& step) const {
    step = (other.rounded - rounded) * scale + (other.remainder - remainder);
  }
};

}  // namespace splitvi::detail::fermat_weber

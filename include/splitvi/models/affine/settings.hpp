#pragma once

#include "splitvi/core/types.hpp"

namespace splitvi::affine {

/// What M means if all its entries off the diagonal lie on one side of it. Solvers of quadratic programs
/// often take a symmetric matrix in that form, but it is also a valid asymmetric operator.
enum class Triangle {
  reject,   ///< Throw, and name the two other choices.
  mirror,   ///< It is one half of a symmetric matrix.
  as_given  ///< It is the whole matrix.
};

/// The rule for the penalties. Both solve the same linear system.
enum class Method {
  automatic,  ///< Chosen by counted work.
  splitting,  ///< Alternating directions: few factorisations, many cheap iterations, and good from a warm
              ///< start.
  barrier     ///< Interior-point steps, each with a factorisation. The splitting takes over if they stall.
};

struct Settings {
  Triangle triangle = Triangle::reject;
  /// One penalty that all rows follow, in place of one for each. `Method::automatic` then means the
  /// splitting.
  bool shared_penalty = false;
  /// Whether to try Newton steps on the active rows.
  bool polish = true;
  /// The memory of Anderson acceleration, or 0 for none.
  Index acceleration = 5;
  Method method = Method::automatic;
};

}  // namespace splitvi::affine

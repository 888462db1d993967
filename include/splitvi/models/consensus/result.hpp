#pragma once

#include "splitvi/core/result.hpp"

namespace splitvi::consensus {

/// The shared y, with one column of x and of λ for each block of this process.
template <Real Scalar = double>
struct Point {
  Vector<Scalar> y{};
  Matrix<Scalar> x{};
  Matrix<Scalar> lambda{};
};

/// `residual` is the ∞-norm of the natural residual over the blocks of all processes.
template <Real Scalar = double>
struct Result : Summary, Point<Scalar> {
  /// Evaluations of the operators, or of their resolvents, in this call and this process.
  Index operator_calls = 0;
};

}  // namespace splitvi::consensus

#pragma once

#include <algorithm>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// Estimates how far a linearly convergent iteration has yet to go. If the residual fell by a factor r while
/// the point moved by d, what is left is about d·r/(1 − r). The stretch is the last fifth to third of the
/// run.
template <Real Scalar>
class ConvergenceRate {
 public:
  void resize(Index size) { older_.x = newer_.x = Vector<Scalar>::Zero(size); }
  void reset() { older_.iteration = newer_.iteration = -1; }

  void record(Index iteration, const Vector<Scalar>& x, double residual) {
    if (newer_.iteration >= 0 && 4 * iteration <= 5 * newer_.iteration) return;
    std::swap(older_, newer_);
    newer_.iteration = iteration;
    newer_.x = x;
    newer_.residual = residual;
  }

  bool known() const { return older_.iteration >= 0; }
  /// Where the stretch began.
  const Vector<Scalar>& earlier() const { return older_.x; }

  /// r/(1 − r). The residual may fall faster than the error, or rest at rounding, so r is kept within limits.
  double remaining(double residual) const {
    const double rate = residual < older_.residual ? std::clamp(residual / older_.residual, 0.2, 0.99) : 0.99;
    return rate / (1 - rate);
  }

 private:
  struct Sample {
    Index iteration = -1;
    Vector<Scalar> x{};
    double residual = 0;
  };

  Sample older_, newer_;
};

}  // namespace splitvi::detail

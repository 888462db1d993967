#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// A factor on the penalty of each row. Where bounds hold nearly all of a row's variables, or rows are nearly
/// dependent, λ_i must travel far before c_i yields, and it travels at the speed β_i c_i. So, with sums since
/// the last `adapt`,
///
///     p_i = Σ |A(x⁺ − x)|_i + |B(y⁺ − y)|_i,   q_i = Σ |c_i|
///
/// the factor triples if q_i > 10p_i, and falls back toward 1 if p_i > 10q_i.
template <Real Scalar>
class StuckRows {
 public:
  explicit StuckRows(Index rows)
      : factors_(Vector<Scalar>::Ones(rows)),
        x_image_(Vector<Scalar>::Zero(rows)),
        movement_(x_image_),
        violation_(x_image_) {}

  Scalar factor(Index row) const { return factors_(row); }

  void record(const Vector<Scalar>& x_image, const Vector<Scalar>& y_change, const Vector<Scalar>& c) {
    movement_ += (x_image - x_image_).cwiseAbs() + y_change.cwiseAbs();
    violation_ += c.cwiseAbs();
    x_image_ = x_image;
    ++steps_;
  }

  /// A c_i within `rounding` counts as zero: a larger β_i would only multiply it into λ.
  void adapt(const Dense auto& rounding, bool may_rise) {
    const Scalar highest = std::pow(epsilon<Scalar>, Scalar(-0.25));
    for (Index i = 0; i < factors_.size(); ++i) {
      if (violation_(i) <= steps_ * rounding(i) || movement_(i) > 10 * violation_(i)) {
        factors_(i) = std::max(factors_(i) / 3, Scalar(1));
      } else if (may_rise && violation_(i) > 10 * movement_(i)) {
        factors_(i) = std::min(factors_(i) * 3, highest);
      }
    }
    movement_.setZero();
    violation_.setZero();
    steps_ = 0;
  }

 private:
  Vector<Scalar> factors_, x_image_, movement_, violation_;
  Scalar steps_ = 0;
};

}  // namespace splitvi::detail

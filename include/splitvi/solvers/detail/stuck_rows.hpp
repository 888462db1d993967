#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// The share of a row's terms that rounding may leave in c_i.
template <Real Scalar>
inline constexpr Scalar row_rounding = 100 * epsilon<Scalar>;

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
      : factors_(filled<Scalar>(rows, 1)),
        x_image_(filled<Scalar>(rows, 0)),
        movement_(x_image_),
        violation_(x_image_) {}

  Scalar factor(Index row) const { return factors_(row); }

  void record(const Vector<Scalar>& x_image, const Vector<Scalar>& y_change, const Vector<Scalar>& c) {
    for (Index i = 0; i < c.size(); ++i) {
      movement_(i) += std::abs(x_image(i) - x_image_(i)) + std::abs(y_change(i));
      violation_(i) += std::abs(c(i));
    }
    x_image_ = x_image;
    ++steps_;
  }

  /// A c_i within rounding counts as zero: a larger β_i would only multiply it into λ.
  void adapt(const Vector<Scalar>& row_terms, bool may_rise) {
    for (Index i = 0; i < factors_.size(); ++i) {
      if (violation_(i) <= steps_ * row_rounding<Scalar> * row_terms(i) ||
          movement_(i) > imbalance * violation_(i)) {
        factors_(i) = std::max(factors_(i) / factor_step, Scalar(1));
      } else if (may_rise && violation_(i) > imbalance * movement_(i)) {
        factors_(i) = std::min(factors_(i) * factor_step, highest_factor());
      }
    }
    movement_.setZero();
    violation_.setZero();
    steps_ = 0;
  }

 private:
  /// The band between the two tests is wider than a step, so a factor does not swing to and fro.
  static constexpr Scalar imbalance = 10, factor_step = 3;

  /// It costs the other rows a quarter of their digits.
  static Scalar highest_factor() { return std::pow(epsilon<Scalar>, Scalar(-0.25)); }

  Vector<Scalar> factors_, x_image_, movement_, violation_;
  Scalar steps_ = 0;
};

}  // namespace splitvi::detail

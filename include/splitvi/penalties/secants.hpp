#pragma once

#include <cmath>

#include "splitvi/penalties/penalty.hpp"

namespace splitvi::detail {

/// The slopes of the two blocks as the constraint rows see them: the change of the price that a block is in
/// balance with, over the change of its image Ax or By.
template <Real Scalar>
class Secants {
 public:
  explicit Secants(Index rows) : x_(rows), y_(rows) {}

  void record_x(const Vector<Scalar>& image, const Dense auto& price) { x_.record(image, price); }
  void record_y(const Vector<Scalar>& image, const Dense auto& price) { y_.record(image, price); }

  /// The geometric mean of the two slopes, or the only one that is known, or 0.
  Scalar curvature(const Penalty<Scalar>& H, Index block) const {
    const Scalar x = x_.slope(H, block), y = y_.slope(H, block);
    return x > 0 && y > 0 ? std::sqrt(x) * std::sqrt(y) : x + y;
  }

 private:
  struct Secant {
    explicit Secant(Index rows)
        : image(Vector<Scalar>::Constant(rows, not_a_number<Scalar>)),
          price(image),
          image_change(rows),
          price_change(rows) {}

    void record(const Vector<Scalar>& new_image, const Dense auto& new_price) {
      image_change = new_image - image;
      price_change = new_price - price;
      image = new_image;
      price = new_price;
    }

    /// At a kink the two changes are nearly orthogonal, and their ratio is no slope.
    Scalar slope(const Penalty<Scalar>& H, Index block) const {
      const auto length = H.rows_of(block, image_change), force = H.rows_of(block, price_change);
      const Scalar moved = length.norm(), changed = force.norm();
      const bool above_rounding = changed > 100 * epsilon<Scalar> * H.rows_of(block, price).norm();
      return above_rounding && length.dot(force) > Scalar(0.2) * moved * changed ? changed / moved : 0;
    }

    Vector<Scalar> image, price, image_change, price_change;
  };

  Secant x_, y_;
};

}  // namespace splitvi::detail

#pragma once

#include "splitvi/core/detail/storage.hpp"
#include "splitvi/sets/simplex.hpp"

namespace splitvi {

/// ‖x − center‖₁ ≤ radius.
template <Real T = double>
class OneNormBall {
 public:
  using Scalar = T;

  OneNormBall(const Dense auto& center, Scalar radius)
      : center_(detail::to_finite_vector<Scalar>("center", center)), radius_(radius) {
    detail::require_nonnegative("radius", radius);
  }

  Index size() const { return center_.size(); }

  void project(Dense auto& x) const {
    const auto offset = (x - center_).array();
    if (offset.abs().sum() <= radius_) return;
    const auto shifted = offset.abs() - offset.abs().maxCoeff();
    const Scalar threshold = detail::simplex_threshold(shifted, radius_);
    x = center_ + (offset.sign() * (shifted - threshold).max(Scalar(0))).matrix();
  }

  Scalar support(const Dense auto& direction) const {
    return center_.dot(direction) + radius_ * detail::max_norm(direction);
  }

 private:
  Vector<Scalar> center_;
  Scalar radius_;
};

template <Dense Center, class Radius>
OneNormBall(const Center&, Radius) -> OneNormBall<typename Center::Scalar>;

}  // namespace splitvi

#pragma once

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// ‖x − center‖₂ ≤ radius.
template <Real T = double>
class Ball {
 public:
  using Scalar = T;

  Ball(const Dense auto& center, Scalar radius)
      : center_(detail::to_finite_vector<Scalar>("center", center)), radius_(radius) {
    detail::require_nonnegative("radius", radius);
  }

  Index size() const { return center_.size(); }
  const Vector<Scalar>& center() const { return center_; }
  Scalar radius() const { return radius_; }

  void project(Dense auto& x) const {
    const Scalar distance = detail::safe_norm(x - center_);
    if (distance > radius_) x = center_ + (radius_ / distance) * (x - center_);
  }

  void derivative(const Dense auto& z, Dense auto& direction) const {
    const Scalar distance = detail::safe_norm(z - center_);
    if (distance <= radius_) return;
    const auto normal = (z - center_) / distance;
    direction = (radius_ / distance) * (direction - normal.dot(direction) * normal);
  }

  Scalar support(const Dense auto& direction) const {
    return center_.dot(direction) + radius_ * detail::safe_norm(direction);
  }

 private:
  Vector<Scalar> center_;
  Scalar radius_;
};

template <Dense Center, class Radius>
Ball(const Center&, Radius) -> Ball<typename Center::Scalar>;

}  // namespace splitvi

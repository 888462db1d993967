#pragma once

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// normalᵀx ≤ offset.
template <Real T = double>
class HalfSpace {
 public:
  using Scalar = T;

  HalfSpace(const Dense auto& normal, Scalar offset)
      : normal_(detail::to_finite_vector<Scalar>("normal", normal)), offset_(offset) {
    const Scalar length = detail::safe_norm(normal_);
    detail::require_positive("the length of normal", length);
    detail::require(detail::is_finite(offset), "offset", offset, "finite");
    normal_ /= length;
    offset_ /= length;
  }

  Index size() const { return normal_.size(); }

  /// These two are scaled so that the normal has length 1.
  const Vector<Scalar>& normal() const { return normal_; }
  Scalar offset() const { return offset_; }

  void project(Dense auto& x) const {
    const Scalar excess = normal_.dot(x) - offset_;
    if (excess > 0) x -= excess * normal_;
  }

  void derivative(const Dense auto& z, Dense auto& direction) const {
    if (normal_.dot(z) > offset_) direction -= normal_.dot(direction) * normal_;
  }

  Scalar support(const Dense auto& direction) const {
    const Scalar along = normal_.dot(direction);
    const bool parallel = (direction - along * normal_).norm() <= 64 * detail::epsilon<Scalar> * along;
    return parallel ? along * offset_ : detail::infinity<Scalar>;
  }

 private:
  Vector<Scalar> normal_;
  Scalar offset_;
};

template <Dense Normal, class Offset>
HalfSpace(const Normal&, Offset) -> HalfSpace<typename Normal::Scalar>;

}  // namespace splitvi

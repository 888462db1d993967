#pragma once

#include <cmath>
#include <type_traits>

#include "splitvi/sets/second_order_cone.hpp"

namespace splitvi {

/// (t, u) with t ≥ 0 and ‖u‖₂ ≤ μt: the normal and tangential forces that Coulomb's law allows at a contact.
template <Real T = double>
class FrictionCone {
 public:
  using Scalar = T;

  explicit FrictionCone(Scalar mu, Index size = 3) : mu_(mu), size_(size) {
    detail::require_nonnegative("mu", mu);
    detail::require(size >= 1, "size", size, "at least 1");
  }

  Index size() const { return size_; }
  Scalar mu() const { return mu_; }

  void project(Dense auto& x) const { detail::project_on_cone(mu_, x); }
  void derivative(const Dense auto& z, Dense auto& direction) const {
    detail::cone_derivative(mu_, z, direction);
  }
  Scalar support(const Dense auto& direction) const { return detail::cone_support(mu_, direction); }

 private:
  Scalar mu_;
  Index size_;
};

template <class Mu>
FrictionCone(Mu, Index = 3) -> FrictionCone<std::conditional_t<Real<Mu>, Mu, double>>;

}  // namespace splitvi

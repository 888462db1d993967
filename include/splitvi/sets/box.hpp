#pragma once

#include <type_traits>

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {
namespace detail {
template <class T>
concept Number = std::is_arithmetic_v<T>;
}  // namespace detail

/// lower ≤ x ≤ upper. A bound may be infinite.
template <Real T = double>
class Box {
 public:
  using Scalar = T;
  static constexpr bool separable = true;

  Box(const Dense auto& lower, const Dense auto& upper)
      : lower_(detail::to_vector<Scalar>("lower", lower)), upper_(detail::to_vector<Scalar>("upper", upper)) {
    detail::require_size("upper", upper_.size(), lower_.size());
    constexpr Scalar infinity = detail::infinity<Scalar>;
    for (Index i = 0; i < size(); ++i) {
      if (lower_(i) <= upper_(i) && lower_(i) < infinity && upper_(i) > -infinity) continue;
      detail::reject("lower(", i, ") is ", lower_(i), " and upper(", i, ") is ", upper_(i),
                     ", but a finite number must lie between them");
    }
  }

  /// The same bounds on each of `size` coordinates.
  Box(Scalar lower, Scalar upper, Index size) : Box(repeated(lower, size), repeated(upper, size)) {}

  template <detail::Number Lower>
  Box(Lower /*lower*/, Scalar /*upper*/) {
    static_assert(sizeof(Lower) == 0,
                  "splitvi: a box between two numbers needs its size: Box{lower, upper, size}");
  }

  Index size() const { return lower_.size(); }
  const Vector<Scalar>& lower() const { return lower_; }
  const Vector<Scalar>& upper() const { return upper_; }

  void project(Dense auto& x) const { x = x.cwiseMax(lower_).cwiseMin(upper_); }

  void derivative(const Dense auto& z, Dense auto& direction) const {
    direction = (z.array() > lower_.array() && z.array() < upper_.array()).select(direction, Scalar(0));
  }

  Scalar support(const Dense auto& direction) const {
    Scalar total = 0;
    for (Index i = 0; i < size(); ++i) {
      if (direction(i) != 0) total += direction(i) * (direction(i) > 0 ? upper_(i) : lower_(i));
    }
    return total;
  }

 private:
  static Vector<Scalar> repeated(Scalar bound, Index size) {
    detail::require(size >= 0, "size", size, "at least 0");
    return Vector<Scalar>::Constant(size, bound);
  }

  Vector<Scalar> lower_, upper_;
};

template <Dense Lower, Dense Upper>
Box(const Lower&, const Upper&) -> Box<typename Lower::Scalar>;

template <detail::Number Lower, detail::Number Upper>
Box(Lower, Upper, Index = 0) -> Box<std::conditional_t<Real<Lower>, Lower, double>>;

}  // namespace splitvi

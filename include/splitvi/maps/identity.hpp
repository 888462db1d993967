#pragma once

#include <cmath>
#include <concepts>

#include "splitvi/core/detail/require.hpp"

namespace splitvi {

/// scale·[I; I; …; I]: `copies` identities of order `size`, one above the other.
class StackedIdentity {
 public:
  StackedIdentity(Index size, Index copies, double scale = 1) : size_(size), copies_(copies), scale_(scale) {
    detail::require(size >= 0, "size", size, "at least 0");
    detail::require(copies >= 1, "copies", copies, "at least 1");
    detail::require(detail::is_finite(scale), "scale", scale, "finite");
  }

  Index rows() const { return size_ * copies_; }
  Index cols() const { return size_; }

  template <Real Scalar>
  void apply(const Vector<Scalar>& x, Vector<Scalar>& out) const {
    const auto scale = static_cast<Scalar>(scale_);
    for (Index copy = 0; copy < copies_; ++copy) out.segment(copy * size_, size_) = scale * x;
  }

  template <Real Scalar>
  void apply_transpose(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    out = v.head(size_);
    for (Index copy = 1; copy < copies_; ++copy) out += v.segment(copy * size_, size_);
    out *= static_cast<Scalar>(scale_);
  }

  template <class Visit>
  void for_each_entry(Visit&& visit) const {
    for (Index copy = 0; copy < copies_; ++copy) {
      for (Index j = 0; j < size_; ++j) visit(copy * size_ + j, j, scale_);
    }
  }

 private:
  Index size_, copies_;
  double scale_;
};

/// scale·I.
class Identity : public StackedIdentity {
 public:
  explicit Identity(Index size, double scale = 1) : StackedIdentity(size, 1, scale) {}
};

}  // namespace splitvi

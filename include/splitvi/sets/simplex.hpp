#pragma once

#include "splitvi/core/detail/require.hpp"

namespace splitvi {
namespace detail {

/// The θ with Σ max(0, v_i − θ) = total > 0. Newton's method from below ends exactly, in a few passes and
/// with no workspace (Michelot).
template <Dense V>
typename V::Scalar simplex_threshold(const V& values, typename V::Scalar total) {
  using Scalar = typename V::Scalar;
  Scalar threshold = values.maxCoeff() - total;
  for (Index above = values.size() + 1;;) {
    const Index count = (values > threshold).count();
    if (count == 0 || count >= above) return threshold;
    above = count;
    threshold += ((values - threshold).max(Scalar(0)).sum() - total) / static_cast<Scalar>(count);
  }
}

}  // namespace detail

/// x ≥ 0 with Σ x_i = total.
class Simplex {
 public:
  Simplex() = default;
  explicit Simplex(long double total) : total_(total) { detail::require_positive("total", total); }

  long double total() const { return total_; }

  template <Dense V>
  void project(V& x) const {
    using Scalar = typename V::Scalar;
    detail::require(x.size() > 0, "the size of a simplex", x.size(), "at least 1");
    // A shift changes nothing, and keeps `total` from vanishing beside huge entries.
    x.array() -= x.maxCoeff();
    x = (x.array() - detail::simplex_threshold(x.array(), static_cast<Scalar>(total_)))
            .max(Scalar(0))
            .matrix();
  }

  template <Dense V>
  void derivative(const Dense auto& z, V& direction) const {
    using Scalar = typename V::Scalar;
    const auto shifted = z.array() - z.maxCoeff();
    const auto inside = shifted > detail::simplex_threshold(shifted, static_cast<Scalar>(total_));
    const Scalar mean =
        inside.select(direction.array(), Scalar(0)).sum() / static_cast<Scalar>(inside.count());
    direction = inside.select(direction.array() - mean, Scalar(0)).matrix();
  }

  template <Dense V>
  typename V::Scalar support(const V& direction) const {
    return static_cast<typename V::Scalar>(total_) * direction.maxCoeff();
  }

 private:
  long double total_ = 1;
};

}  // namespace splitvi

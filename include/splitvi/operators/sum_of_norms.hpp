#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// The subdifferential of Σ a_i‖x_i‖₂, where x_i are consecutive groups of `group_size` coordinates.
template <Real T = double>
class SumOfNorms {
 public:
  using Scalar = T;

  SumOfNorms(const Dense auto& weights, Index group_size)
      : weights_(detail::to_vector<Scalar>("weights", weights)), group_size_(group_size) {
    detail::require(group_size >= 1, "group_size", group_size, "at least 1");
    for (Index i = 0; i < weights_.size(); ++i) {
      if (weights_(i) >= 0 && detail::is_finite(weights_(i))) continue;
      detail::require_nonnegative(detail::join("weights(", i, ")"), weights_(i));
    }
  }

  Index size() const { return weights_.size() * group_size_; }
  const Vector<Scalar>& weights() const { return weights_; }
  Index group_size() const { return group_size_; }

  void resolvent(Vector<Scalar>& x, Scalar step) const {
    for (Index i = 0; i < weights_.size(); ++i)
      shrink(x.segment(i * group_size_, group_size_), weights_(i) * step);
  }

  void diagonal_resolvent(Vector<Scalar>& x, const Vector<Scalar>& steps) const {
    for (Index i = 0; i < weights_.size(); ++i) {
      const auto group_steps = steps.segment(i * group_size_, group_size_).array();
      if ((group_steps == group_steps(0)).all() || weights_(i) == 0) {
        shrink(x.segment(i * group_size_, group_size_), weights_(i) * group_steps(0));
      } else {
        shrink_unevenly(x.segment(i * group_size_, group_size_).array(), weights_(i) * group_steps);
      }
    }
  }

 private:
  /// v ← max(0, 1 − threshold/‖v‖)·v.
  static void shrink(Dense auto group, Scalar threshold) {
    const Scalar norm = detail::safe_norm(group);
    group *= norm > threshold ? 1 - threshold / norm : 0;
  }

  /// v_j ← v_j·r/(r + s_j), where r solves ‖v/(r + s)‖ = 1. The reciprocal of that norm is concave in r, so
  /// Newton's method rises to the root from r = 0.
  static void shrink_unevenly(Dense auto group, const Dense auto& thresholds) {
    Scalar r = 0;
    for (int round = 0; round < 100; ++round) {
      const auto squares = (group / (r + thresholds)).square();
      const Scalar total = squares.sum();
      const Scalar next = r + (std::sqrt(total) - 1) * total / (squares / (r + thresholds)).sum();
      if (!(next > r)) break;
      r = next;
    }
    group *= r / (r + thresholds);
  }

  Vector<Scalar> weights_;
  Index group_size_;
};

template <Dense Weights>
SumOfNorms(const Weights&, Index) -> SumOfNorms<typename Weights::Scalar>;

}  // namespace splitvi

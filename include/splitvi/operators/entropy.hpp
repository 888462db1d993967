#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/concepts.hpp"

namespace splitvi {

/// f(x) = weight·log x, the gradient of weight·Σ(x_i log x_i − x_i). Use it on a set within x ≥ 0.
class Entropy {
 public:
  static constexpr bool separable = true;

  Entropy() = default;
  explicit Entropy(long double weight) : weight_(weight) { detail::require_positive("weight", weight); }

  template <Real Scalar>
  void operator()(const Vector<Scalar>& x, Vector<Scalar>& value) const {
    for (Index j = 0; j < x.size(); ++j) value(j) = static_cast<Scalar>(weight_) * std::log(x(j));
  }

  template <Real Scalar>
  Eigen::SparseMatrix<Scalar> jacobian(const Vector<Scalar>& x) const {
    Eigen::SparseMatrix<Scalar> diagonal(x.size(), x.size());
    diagonal.setIdentity();
    for (Index j = 0; j < x.size(); ++j) diagonal.valuePtr()[j] = static_cast<Scalar>(weight_) / x(j);
    return diagonal;
  }

  template <Real Scalar>
  void resolvent(Vector<Scalar>& x, Scalar step) const {
    for (Scalar& value : x) value = resolve(value, static_cast<Scalar>(weight_) * step);
  }

  template <Real Scalar>
  void diagonal_resolvent(Vector<Scalar>& x, const Vector<Scalar>& steps) const {
    for (Index j = 0; j < x.size(); ++j) x(j) = resolve(x(j), static_cast<Scalar>(weight_) * steps(j));
  }

 private:
  /// The x with x + t·log x = z, which is tω for the ω with ω + log ω = s = z/t − log t. The left side is
  /// concave, so Newton's method rises to the root from below. x stays a normal number, whose logarithm is
  /// finite.
  template <Real Scalar>
  static Scalar resolve(Scalar z, Scalar t) {
    const Scalar s = z / t - std::log(t), least = std::numeric_limits<Scalar>::min();
    if (!detail::is_finite(s)) return std::max(z, least);
    Scalar omega = s > 1 ? s - std::log(s) : 1 / (1 + std::exp(-s));
    while (omega > detail::epsilon<Scalar>) {
      const Scalar gain = (s - omega - std::log(omega)) / (1 + omega);
      omega += gain * omega;
      if (!(gain * gain > detail::epsilon<Scalar>)) return t * omega;
    }
    return std::max(std::exp(z / t), least);
  }

  long double weight_ = 1;
};

}  // namespace splitvi

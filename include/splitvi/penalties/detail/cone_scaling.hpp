// The algebra of one second-order cone, on d numbers (t, u).
#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// The two eigenvalues t ∓ ‖u‖ of a point, which lies in the cone if both are positive.
template <Real Scalar>
struct Spectrum {
  Spectrum(const Scalar* x, Index d) {
    for (Index k = 1; k < d; ++k) radius += x[k] * x[k];
    radius = std::sqrt(radius);
    low = x[0] - radius;
    high = x[0] + radius;
  }

  Scalar root_of_determinant() const { return std::sqrt(low) * std::sqrt(high); }

  Scalar radius = 0, low, high;
};

template <Real Scalar>
Scalar dot_of(const Scalar* a, const Scalar* b, Index count) {
  Scalar sum = 0;
  for (Index k = 0; k < count; ++k) sum += a[k] * b[k];
  return sum;
}

/// out += factor·a∘b, for the Jordan product a∘b = (aᵀb, a₀b₁ + b₀a₁).
template <Real Scalar>
void add_jordan_product(Scalar factor, const Scalar* a, const Scalar* b, Index d, Scalar* out) {
  out[0] += factor * dot_of(a, b, d);
  for (Index k = 1; k < d; ++k) out[k] += factor * (a[0] * b[k] + b[0] * a[k]);
}

/// The Nesterov-Todd scaling of a slack s and a multiplier z inside the cone: the W with W⁻¹s = Wz = v. It is
/// η times the hyperbolic rotation that takes (1, 0) to w. The vectors w and v belong to the caller.
template <Real Scalar>
struct ConeScaling {
  void fit(const Scalar* s, const Scalar* z, Index d, Scalar* w, Scalar* v) {
    const Scalar s_size = Spectrum(s, d).root_of_determinant(), z_size = Spectrum(z, d).root_of_determinant();
    const Scalar gamma = std::sqrt((1 + std::max(dot_of(s, z, d) / (s_size * z_size), Scalar(1))) / 2);
    const Scalar s0 = s[0] / s_size, z0 = z[0] / z_size;
    eta = std::sqrt(s_size / z_size);
    v_size = std::sqrt(s_size * z_size);
    v[0] = v_size * gamma;
    for (Index k = 1; k < d; ++k) {
      w[k] = (s[k] / s_size - z[k] / z_size) / (2 * gamma);
      v[k] = v_size * ((gamma + z0) * s[k] / s_size + (gamma + s0) * z[k] / z_size) / (s0 + z0 + 2 * gamma);
    }
    w[0] = std::sqrt(1 + dot_of(w + 1, w + 1, d - 1));
  }

  /// x ← W⁻¹x.
  void shrink(const Scalar* w, Index d, Scalar* x) const {
    const Scalar along = dot_of(w + 1, x + 1, d - 1), shift = along / (1 + w[0]) - x[0];
    x[0] = (w[0] * x[0] - along) / eta;
    for (Index k = 1; k < d; ++k) x[k] = (x[k] + shift * w[k]) / eta;
  }

  /// An entry of W⁻² = (2(Jw)(Jw)ᵀ − J)/η², where J = diag(1, −I).
  Scalar stiffness(const Scalar* w, Index i, Index j) const {
    const Scalar outer = 2 * w[i] * w[j] * ((i == 0) == (j == 0) ? 1 : -1);
    return (outer + (i != j ? 0 : i == 0 ? Scalar(-1) : Scalar(1))) / (eta * eta);
  }

  /// The x with v∘x = r.
  void divide(const Scalar* v, const Scalar* r, Index d, Scalar* x) const {
    x[0] = (v[0] * r[0] - dot_of(v + 1, r + 1, d - 1)) / (v_size * v_size);
    for (Index k = 1; k < d; ++k) x[k] = (r[k] - x[0] * v[k]) / v[0];
  }

  /// 1/α for the longest step α with v + α·dv in the cone, or no more than 0 if none leaves it.
  Scalar blockage(const Scalar* v, const Scalar* dv, Index d) const {
    const Scalar along = (v[0] * dv[0] - dot_of(v + 1, dv + 1, d - 1)) / v_size;
    const Scalar share = (along + dv[0]) / (v[0] + v_size);
    Scalar across = 0;
    for (Index k = 1; k < d; ++k) across += (dv[k] - share * v[k]) * (dv[k] - share * v[k]);
    return (std::sqrt(across) - along) / v_size;
  }

  /// η, and √det v.
  Scalar eta = 1, v_size = 1;
};

}  // namespace splitvi::detail

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/norms.hpp"

namespace splitvi::detail {

/// The units in which a block's residual is judged.
template <Real Scalar>
struct Scale {
  Scalar length = 0;
  Scalar force = 0;
};

/// One block's part of the natural residual: x − P_X[x − t(f(x) − Aᵀλ)].
template <Real Scalar>
class Stationarity {
 public:
  explicit Stationarity(Index size)
      : pull_(size), net_(size), work_(size), anchor_(Vector<Scalar>::Zero(size)), probe_(size) {}

  /// Takes in a point. Returns false if it or a force at it is not finite.
  template <AnySide S>
  bool load(S& side, const Vector<Scalar>& x, const Vector<Scalar>& lambda) {
    multiply_transpose(side.map(), lambda, pull_);
    length_ = max_norm(x);
    pull_size_ = max_norm(pull_);
    if (!std::isfinite(length_ + pull_size_)) return false;
    const Vector<Scalar>* force = side.force(x);
    force_known_ = force != nullptr;
    force_size_ = force_known_ ? max_norm(*force) : 0;
    if (force_known_) net_ = *force - pull_;
    return std::isfinite(force_size_);
  }

  Scalar length() const { return length_; }
  Scalar pull() const { return pull_size_; }
  Scalar force_at_point() const { return force_size_; }

  /// The larger of ‖f(x)‖∞ and the probed force. f(x) alone would vanish at a root.
  Scalar force() const { return std::max(force_size_, probed_force_); }

  /// Measures ‖f‖∞ near x/2 again if x has moved by more than `drift` of its length since the last time. The
  /// slight scatter keeps the probe out of a null space that holds x.
  template <AnySide S>
  void probe(S& side, const Vector<Scalar>& x, Scalar drift) {
    if (S::zero || max_norm(x - anchor_) <= drift * length_) return;
    for (const Scalar factor : {Scalar(0.5), Scalar(1.5)}) {
      probe_ = x.array() * (factor + Scalar(1e-3) * scattered<Scalar>(x.size()).array());
      side.project(probe_);
      if (max_norm(probe_ - x) >= length_ / 100) break;
    }
    Scalar force = 0;
    if constexpr (S::callable) {
      side.evaluate(probe_, work_);
      force = max_norm(work_);
    } else {
      const Scalar step = force_size_ > 0 && length_ > 0 ? length_ / force_size_ : 1;
      work_ = probe_;
      side.try_resolvent(work_, step);
      force = max_norm(probe_ - work_) / step;
    }
    probed_force_ = std::isfinite(force) ? force : 0;
    anchor_ = x;
  }

  /// ‖e‖∞/length with the step t = length/force, never below what rounding could hide.
  template <AnySide S>
  Scalar residual(S& side, const Vector<Scalar>& x, Scale<Scalar> scale) {
    if (!force_known_) return residual_by_resolvent(side, x, scale);
    const Scalar unprojected = max_norm(net_) / scale.force, error = side.force_error() / scale.force;
    if constexpr (S::unconstrained) {
      work_ = net_ / scale.force;
      return std::max(unprojected, error);
    } else {
      work_ = x - scale.length * (net_ / scale.force);
      side.project(work_);
      work_ = (x - work_) / scale.length;
      return std::max(
          {max_norm(work_), error, std::min(unprojected, epsilon<Scalar> * length_ / scale.length)});
    }
  }

  /// The 2-norm of the vector behind the latest `residual`.
  Scalar two_norm() const { return work_.norm(); }

 private:
  /// With no element of f(x) at hand, x − (I + t·f)⁻¹(x + tAᵀλ) takes the projection's place.
  template <AnySide S>
  Scalar residual_by_resolvent(S& side, const Vector<Scalar>& x, Scale<Scalar> scale) {
    if constexpr (!S::callable) {
      const Scalar step = std::max(scale.length / scale.force, std::numeric_limits<Scalar>::min());
      work_ = x + step * pull_;
      side.try_resolvent(work_, step);
      probe_ = x;
      side.project(probe_);
      work_ = ((x - work_).cwiseAbs() + (x - probe_).cwiseAbs()) / scale.length;
    }
    return std::max(max_norm(work_), epsilon<Scalar> * length_ / scale.length);
  }

  Vector<Scalar> pull_, net_, work_, anchor_, probe_;
  Scalar length_ = 0, pull_size_ = 0, force_size_ = 0, probed_force_ = 0;
  bool force_known_ = false;
};

}  // namespace splitvi::detail

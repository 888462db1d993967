#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// Safeguarded Anderson acceleration (type II) of a fixed-point iteration s ← T(s), with r = T(s) − s:
///
///     s⁺ = T(s) − ΔT·w,   w = argmin ‖r − ΔR·w‖² + δ‖w‖²
///
/// An extrapolated point whose residual exceeds a bound is dropped for the plain step it replaced. The bound
/// is the last accepted residual, and also a summable sequence, so that infinitely many accepted points force
/// the residual to zero.
template <Real Scalar>
class Anderson {
 public:
  /// `growth` is the factor by which the residual of an extrapolated point may exceed the last accepted one.
  void resize(Index size, Index memory, Scalar growth = 1) {
    growth_ = growth;
    image_changes_.resize(size, memory);
    residual_changes_.resize(size, memory);
    gram_.resize(memory, memory);
    system_.resize(memory, memory);
    projections_.resize(memory);
    weights_.resize(memory);
    for (auto* vector : {&image_, &residual_}) vector->resize(size);
    reset();
  }

  Index size() const { return image_.size(); }

  /// Forgets the history. Needed whenever T changes.
  void reset() {
    recorded_ = 0;
    shift();
  }

  /// Enough where T has changed by a constant, which leaves the differences in the history true.
  void shift() {
    accepted_ = 0;
    has_last_ = extrapolated_ = false;
  }

  /// Replaces `point`, whose image under T is `image`, by the next point at which to evaluate T.
  /// `may_leap` is false where a reset may come before the next call can drop that point.
  void advance(Vector<Scalar>& point, const Vector<Scalar>& image, bool may_leap = true) {
    point = image - point;
    const Scalar norm = point.norm();
    if (extrapolated_ && !(norm <= bound())) {
      point = image_;
      recorded_ = 0;
      has_last_ = extrapolated_ = false;
      return;
    }
    if (extrapolated_) ++accepted_;
    if (accepted_ == 0) first_norm_ = norm;
    norm_ = norm;

    if (has_last_) ++recorded_;
    const Index columns = std::min(recorded_, gram_.rows());
    if (has_last_) {
      record((recorded_ - 1) % gram_.rows(), columns, point, image);
    } else {
      for (Index j = 0; j < columns; ++j) projections_(j) = dot(residual_changes_.col(j), point);
    }
    has_last_ = true;
    residual_ = point;
    image_ = image;

    point = image;
    extrapolated_ = columns > 0 && find_weights(columns);
    if (!extrapolated_) return;
    for (Index j = 0; j < columns; ++j) add_multiple(point, -weights_(j), image_changes_.col(j));
    leapt_ = (point - image).norm() > leap_ratio * norm;
    if (leapt_ && !may_leap) {
      point = image;
      extrapolated_ = false;
    }
  }

 private:
  /// Larger weights come from residuals that hardly change, as on a problem with no solution.
  static constexpr Scalar largest_weight = Scalar(1e6);
  /// The summable bound starts too high to bind in an ordinary run, and falls just fast enough to have a sum.
  static constexpr Scalar envelope_height = Scalar(1e6), envelope_decay = Scalar(1.1);
  /// An extrapolation of over `leap_ratio` plain steps must cut the residual to `leap_gain`. Along a ray the
  /// residual is level, and leaps there would carry the point beyond return.
  static constexpr Scalar leap_ratio = 1000, leap_gain = Scalar(0.9);

  /// δ over the diagonal: above the rounding of the normal equations, and too small to bias the weights.
  static Scalar regularisation() { return std::pow(epsilon<Scalar>, Scalar(0.65)); }

  Scalar bound() const {
    const Scalar envelope = envelope_height * first_norm_ / std::pow(Scalar(accepted_ + 1), envelope_decay);
    return std::min((leapt_ ? leap_gain : growth_) * norm_, envelope);
  }

  void record(Index slot, Index columns, const Vector<Scalar>& residual, const Vector<Scalar>& image) {
    for (Index i = 0; i < size(); ++i) image_changes_(i, slot) = image(i) - image_(i);
    for (Index i = 0; i < size(); ++i) residual_changes_(i, slot) = residual(i) - residual_(i);
    for (Index j = 0; j < columns; ++j) {
      gram_(slot, j) = gram_(j, slot) = dot(residual_changes_.col(j), residual_changes_.col(slot));
      // ΔR_jᵀr⁺ = ΔR_jᵀr + ΔR_jᵀΔR_slot saves a second pass over the history.
      projections_(j) =
          j == slot ? dot(residual_changes_.col(j), residual) : projections_(j) + gram_(slot, j);
    }
  }

  /// Solves the normal equations by elimination in place: the system is tiny, and must not allocate.
  bool find_weights(Index columns) {
    for (Index j = 0; j < columns; ++j) {
      for (Index i = 0; i < columns; ++i) system_(i, j) = gram_(i, j);
      system_(j, j) *= 1 + regularisation();
      weights_(j) = projections_(j);
    }
    for (Index j = 0; j < columns; ++j) {
      if (!(system_(j, j) > 0)) return false;
      for (Index i = j + 1; i < columns; ++i) {
        const Scalar multiplier = system_(i, j) / system_(j, j);
        for (Index k = j + 1; k < columns; ++k) system_(i, k) -= multiplier * system_(j, k);
        weights_(i) -= multiplier * weights_(j);
      }
    }
    for (Index j = columns - 1; j >= 0; --j) {
      for (Index k = j + 1; k < columns; ++k) weights_(j) -= system_(j, k) * weights_(k);
      weights_(j) /= system_(j, j);
      if (!is_finite(weights_(j)) || std::abs(weights_(j)) >= largest_weight) return false;
    }
    return true;
  }

  ColumnMajorMatrix<Scalar> image_changes_, residual_changes_, gram_, system_;
  Vector<Scalar> image_, residual_, projections_, weights_;
  Scalar growth_ = 1, norm_ = 0, first_norm_ = 0;
  Index recorded_ = 0, accepted_ = 0;
  bool has_last_ = false, extrapolated_ = false, leapt_ = false;
};

}  // namespace splitvi::detail

#pragma once

#include <cmath>

#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi::detail {

/// The diagonal R of a change of variables x = Ru, which keeps a few stiff coordinates from shortening the
/// steps of all the others:
///
///     R_j² = min(1, 2d/d_j),   d_j = slope of f + Q_jj,   d their geometric mean
///
/// Only a separable set has the same projection in both variables. Any other keeps R = I.
template <Real Scalar>
class CoordinateScales {
 public:
  template <AnySubVi Sub>
  void update(const Sub& sub_vi, Scalar slope) {
    const Index size = sub_vi.size();
    if (scales_.size() != size) {
      for (auto* vector : {&scales_, &inverses_, &scaled_, &image_}) vector->setOnes(size);
      direction_ = scattered<Scalar>(size).array() - Scalar(0.25);
    }
    slope_ = slope;
    metric_norm_ = sub_vi.metric().norm();
    if constexpr (Separable<typename Sub::SetType> && HasEntries<typename Sub::MapType, Scalar>) {
      scales_ = sub_vi.metric().diagonal().array() + slope;
      const Scalar typical = std::exp(scales_.array().log().mean());
      if (std::isnormal(typical) && scales_.maxCoeff() > 2 * typical) {
        scales_ = (2 * typical / scales_.array()).min(Scalar(1)).sqrt();
        measure_metric(sub_vi);
      } else {
        scales_.setOnes();
      }
      inverses_ = scales_.cwiseInverse();
    }
  }

  /// Rv and R⁻¹v, as expressions.
  auto times(const Dense auto& v) const { return scales_.cwiseProduct(v); }
  auto over(const Dense auto& v) const { return inverses_.cwiseProduct(v); }

  /// The slope of f that R was made for.
  Scalar slope() const { return slope_; }
  /// ‖RQR‖₂, roughly.
  Scalar metric_norm() const { return metric_norm_; }

 private:
  template <AnySubVi Sub>
  void measure_metric(const Sub& sub_vi) {
    const auto product = [&](const Vector<Scalar>& u, Vector<Scalar>& out) {
      scaled_ = times(u);
      sub_vi.apply_metric(scaled_, out);
      out = times(out);
    };
    metric_norm_ = largest_eigenvalue(product, direction_, image_, 5);
  }

  Vector<Scalar> scales_, inverses_, scaled_, image_, direction_;
  Scalar slope_ = 0, metric_norm_ = 0;
};

}  // namespace splitvi::detail

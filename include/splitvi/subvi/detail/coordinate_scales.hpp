#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi::detail {

/// d_j = s_j + Q_jj, the slope of F in each unknown. Returns their geometric mean. An unknown that has none
/// gets a slope at which its force would move it a thousand lengths.
template <AnySubVi Sub, Real Scalar>
Scalar sub_vi_slopes(const Sub& sub_vi, const Vector<Scalar>& x, Scalar gain, Vector<Scalar>& slopes) {
  slopes = sub_vi.metric().diagonal();
  add_multiple(slopes, gain, sub_vi.slopes().values());
  Scalar logs = 0;
  for (Index j = 0; j < x.size(); ++j) {
    if (!(slopes(j) > 0)) {
      const Scalar force = std::abs((*sub_vi.oracle().force(x))(j)), length = sub_vi.slopes().lengths()(j);
      slopes(j) = (force > 0 ? force : 1) / (1000 * length);
    }
    logs += std::log(slopes(j));
  }
  return std::exp(logs / static_cast<Scalar>(x.size()));
}

/// The diagonal R of a change of variables x = Ru that gives every unknown about the same slope d:
///
///     R_j² = d/d_j
///
/// Where the unknowns are alike, only those far from d are scaled. Only a box has the same projection in both
/// variables, so any other set keeps R = I.
template <Real Scalar>
class CoordinateScales {
 public:
  /// `gain` is the norm of f's Jacobian over its slopes, as far as it is known.
  template <AnySubVi Sub>
  void update(const Sub& sub_vi, const Vector<Scalar>& x, Scalar gain) {
    if (scales_.size() != x.size()) {
      for (auto* vector : {&scales_, &inverses_, &scaled_, &image_}) vector->resize(x.size());
      direction_ = power_start<Scalar>(x.size());
    }
    typical_ = sub_vi_slopes(sub_vi, x, gain, scales_);
    is_box_ = sub_vi.oracle().bounds().is_box();
    const bool alike = sub_vi.slopes().uniform();
    bool scaled = false;
    slope_ = 0;
    for (Index j = 0; j < x.size(); ++j) {
      const Scalar ratio = typical_ / scales_(j);
      const Scalar square = !is_box_ ? 1 : alike && ratio < 10 ? std::min(2 * ratio, Scalar(1)) : ratio;
      scales_(j) = std::sqrt(square);
      inverses_(j) = 1 / scales_(j);
      slope_ = std::max(slope_, square * sub_vi.slopes().values()(j));
      scaled = scaled || square != 1;
    }

    metric_norm_ = scaled ? measure_metric(sub_vi) : sub_vi.metric().norm();
  }

  /// Rv and R⁻¹v, as expressions.
  auto times(const Vector<Scalar>& v) const { return scales_.cwiseProduct(v); }
  auto over(const Vector<Scalar>& v) const { return inverses_.cwiseProduct(v); }

  /// u = R⁻¹x + t·R·force: a step from x, in the new variables.
  EIGEN_DONT_INLINE void step(const Vector<Scalar>& x, Scalar t, const Vector<Scalar>& force,
                              Vector<Scalar>& u) const {
    u = over(x) + t * times(force);
  }

  /// force = R⁻²(z − x)/t, whose step leads from x to R⁻¹z.
  void force_between(const Vector<Scalar>& x, const Vector<Scalar>& z, Scalar t,
                     Vector<Scalar>& force) const {
    const Scalar rate = 1 / t;
    for (Index j = 0; j < x.size(); ++j) force(j) = rate * (inverses_(j) * (inverses_(j) * (z(j) - x(j))));
  }

  /// What a step t in the new variables is in the old.
  auto steps(Scalar step) const { return step * scales_.cwiseAbs2(); }

  /// Whether R was made for a box.
  bool is_box() const { return is_box_; }
  /// d, the largest slope of f in the new variables, and roughly ‖RQR‖₂.
  Scalar typical() const { return typical_; }
  Scalar slope() const { return slope_; }
  Scalar metric_norm() const { return metric_norm_; }

 private:
  template <AnySubVi Sub>
  Scalar measure_metric(const Sub& sub_vi) {
    const auto product = [&](const Vector<Scalar>& u, Vector<Scalar>& out) {
      scaled_ = times(u);
      sub_vi.apply_metric(scaled_, out);
      out = times(out);
    };
    return largest_eigenvalue(product, direction_, image_, 5);
  }

  Vector<Scalar> scales_, inverses_, scaled_, image_, direction_;
  Scalar typical_ = 0, slope_ = 0, metric_norm_ = 0;
  bool is_box_ = false;
};

}  // namespace splitvi::detail

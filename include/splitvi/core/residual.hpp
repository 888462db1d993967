// The natural residual e(w) of a `Problem`, as it is and free of units. docs/statuses.md defines both.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "splitvi/core/column_units.hpp"
#include "splitvi/core/goal.hpp"
#include "splitvi/core/result.hpp"
#include "splitvi/core/stationarity.hpp"

namespace splitvi::detail {

/// The two sides of a problem and its right-hand side.
template <AnyProblem P>
struct Sides {
  using Scalar = typename P::Scalar;
  using XSide = Side<typename P::XBlockType, Scalar>;
  using YSide = Side<typename P::YBlockType, Scalar>;

  explicit Sides(P problem)
      : x(std::move(problem.x_block())), y(std::move(problem.y_block())), b(problem.b()), image_(b.size()) {}

  /// c = Ax + By − b.
  void coupling(const Vector<Scalar>& at_x, const Vector<Scalar>& at_y, Vector<Scalar>& c) {
    multiply(x.map(), at_x, c);
    multiply(y.map(), at_y, image_);
    c += image_ - b;
  }

  XSide x;
  YSide y;
  Vector<Scalar> b;

 private:
  Vector<Scalar> image_;
};

template <AnyProblem P>
class NaturalResidual {
 public:
  using Scalar = typename P::Scalar;

  struct Scales {
    Scale<Scalar> x, y;
    /// The point's length in the units that the columns imply.
    Scalar column_length = infinity<Scalar>;
  };

  explicit NaturalResidual(const Sides<P>& sides)
      : x_(sides.x.size()),
        y_(sides.y.size()),
        columns_(sides.x.map(), sides.y.map()),
        x_rows_(row_norms<Scalar>(sides.x.map())),
        y_rows_(row_norms<Scalar>(sides.y.map())),
        c_(sides.b.size()),
        other_{Vector<Scalar>(sides.x.size()), Vector<Scalar>(sides.y.size()), c_} {
    const auto rows = x_rows_.cwiseMax(y_rows_).cwiseMax(tiny());
    const Scalar x_share = max_norm(x_rows_.cwiseQuotient(rows)),
                 y_share = max_norm(y_rows_.cwiseQuotient(rows));
    x_over_y_ = x_share >= y_share ? 1 : x_share / y_share;
    y_over_x_ = y_share >= x_share ? 1 : y_share / x_share;
  }

  /// Forgets what was learnt along the way to the old point.
  void restart() {
    doubt_.reset();
    peak_pull_ = 0;
  }

  Check check(Sides<P>& sides, const Point<Scalar>& w, const Goal& goal) {
    Check check = measure(sides, w, Scalar(0.25));
    if (!goal.met_by(check) || !goal.options().relative_tolerance) return check;
    check = measure(sides, w, 0);
    if (goal.met_by(check) && !is_credible(sides, w, check.relative_residual)) {
      check.relative_residual *= *goal.options().relative_tolerance / doubt_->target;
      check.relative_residual = std::nextafter(check.relative_residual, infinity<double>);
    }
    return check;
  }

  /// The check at x = 0, y = 0 with the multipliers of w. A solution there has no length of its own to judge
  /// nearby points by, so it is tried directly, with `length` as its unit.
  Check check_origin(Sides<P>& sides, const Point<Scalar>& w, Scalar length) {
    Scales scales = scales_;
    scales.x.length = scales.y.length = length;
    scales.column_length = infinity<Scalar>;
    if (!load_scaled(sides, w, 0) || max_norm(other_.x) + max_norm(other_.y) > 0) return {.measured = false};
    return {.residual = static_cast<double>(absolute(sides, other_)),
            .relative_residual = static_cast<double>(relative(sides, other_, scales))};
  }

  /// These describe the latest `check`.
  const Scales& scales() const { return scales_; }
  Scalar length() const { return length_; }

  /// ‖e_x‖₂ at a point.
  Scalar x_residual(Sides<P>& sides, const Point<Scalar>& w) {
    if (!x_.load(sides.x, w.x, w.lambda)) return 0;
    x_.residual(sides.x, w.x, {1, 1});
    return x_.two_norm();
  }

  const ColumnUnits<Scalar>& columns() const { return columns_; }
  const Vector<Scalar>& x_rows() const { return x_rows_; }
  const Vector<Scalar>& y_rows() const { return y_rows_; }

  /// The unit of each row of c. The columns' units tighten it where large entries multiply small unknowns.
  auto row_scales(const Sides<P>& sides, const Scales& scales) const {
    return Vector<Scalar>::NullaryExpr(c_.size(), [this, &sides, &scales](Index i) {
      const Scalar by_blocks = std::max(scales.x.length * x_rows_(i), scales.y.length * y_rows_(i));
      const Scalar by_columns = 10 * scales.column_length * columns_.row_norms()(i);
      return std::max({std::min(by_blocks, by_columns), std::abs(sides.b(i)), tiny()});
    });
  }

 private:
  /// Set when a point passed only by being large. The scales may then grow no further, and the residual must
  /// fall to `target`.
  struct Doubt {
    Scales scales;
    double target;
  };

  static Scalar tiny() { return std::sqrt(std::numeric_limits<Scalar>::min()); }

  bool load(Sides<P>& sides, const Point<Scalar>& w) {
    sides.coupling(w.x, w.y, c_);
    return x_.load(sides.x, w.x, w.lambda) && y_.load(sides.y, w.y, w.lambda) && std::isfinite(max_norm(c_));
  }

  /// Loads the projection of factor·w. λ stays whole at the origin.
  bool load_scaled(Sides<P>& sides, const Point<Scalar>& w, Scalar factor) {
    other_.x = factor * w.x;
    other_.y = factor * w.y;
    other_.lambda = (factor > 0 ? factor : 1) * w.lambda;
    sides.x.project(other_.x);
    sides.y.project(other_.y);
    return load(sides, other_);
  }

  Check measure(Sides<P>& sides, const Point<Scalar>& w, Scalar drift) {
    if (!load(sides, w)) return {.residual = not_a_number<double>, .relative_residual = not_a_number<double>};
    x_.probe(sides.x, w.x, drift);
    y_.probe(sides.y, w.y, drift);
    update_scales();
    scales_.column_length = std::max(columns_.length(w.x, w.y), tiny());
    return {.residual = static_cast<double>(absolute(sides, w)),
            .relative_residual = static_cast<double>(relative(sides, w, scales_))};
  }

  /// A block with no scale of its own, such as a slack, borrows the other's through the maps.
  void update_scales() {
    length_ = std::max(x_.length(), y_.length());
    peak_pull_ = std::max({peak_pull_, x_.pull(), y_.pull()});
    const auto scale = [&](const auto& own, const auto& other, Scalar length_ratio, Scalar force_ratio) {
      const Scalar force = std::max(own.force(), force_ratio * other.force());
      // Multipliers that drift off must not loosen the test without bound.
      const Scalar pull = force > 0 ? std::min(own.pull(), 1000 * force) : peak_pull_;
      return Scale<Scalar>{std::max({own.length(), length_ratio * other.length(), tiny()}),
                           std::max({force, pull, tiny()})};
    };
    scales_ = {scale(x_, y_, y_over_x_, x_over_y_), scale(y_, x_, x_over_y_, y_over_x_)};
    if (!doubt_) return;
    for (const auto block : {&Scales::x, &Scales::y}) {
      (scales_.*block).length = std::min((scales_.*block).length, (doubt_->scales.*block).length);
      (scales_.*block).force = std::min((scales_.*block).force, (doubt_->scales.*block).force);
    }
  }

  /// A NaN among the three wins.
  static Scalar worst(Scalar a, Scalar b, Scalar c) {
    return std::isnan(a + b + c) ? a + b + c : std::max({a, b, c});
  }

  Scalar absolute(Sides<P>& sides, const Point<Scalar>& w) {
    return worst(x_.residual(sides.x, w.x, {1, 1}), y_.residual(sides.y, w.y, {1, 1}), max_norm(c_));
  }

  Scalar relative(Sides<P>& sides, const Point<Scalar>& w, const Scales& scales) {
    return worst(x_.residual(sides.x, w.x, scales.x), y_.residual(sides.y, w.y, scales.y),
                 max_norm(c_.cwiseQuotient(row_scales(sides, scales))));
  }

  /// Iterates that run away from a problem with no solution make any relative residual small. There w/2 is as
  /// good as w, where near a solution it is far worse.
  bool is_credible(Sides<P>& sides, const Point<Scalar>& w, double residual) {
    if (doubt_) return residual <= doubt_->target;
    const auto rounding = static_cast<double>(32 * epsilon<Scalar>);
    if (residual <= rounding || !load_scaled(sides, w, Scalar(0.5))) return true;
    if (10 * residual <= static_cast<double>(relative(sides, other_, scales_))) return true;
    doubt_ = Doubt{scales_, std::max(residual / 100, rounding)};
    return false;
  }

  Stationarity<Scalar> x_, y_;
  ColumnUnits<Scalar> columns_;
  Vector<Scalar> x_rows_, y_rows_, c_;
  Point<Scalar> other_;
  Scales scales_;
  std::optional<Doubt> doubt_;
  Scalar x_over_y_ = 1, y_over_x_ = 1, length_ = 0, peak_pull_ = 0;
};

}  // namespace splitvi::detail

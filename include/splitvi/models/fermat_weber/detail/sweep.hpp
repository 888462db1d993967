#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "splitvi/models/fermat_weber/detail/evaluation.hpp"
#include "splitvi/models/fermat_weber/detail/gap_tracker.hpp"

namespace splitvi::detail::fermat_weber {

/// Alternating directions on x_i − y = −b_i, one pass an iteration. It stores only θ_i = λ_i + β_i(y − b_i)
/// and β_i, in scaled units. With ξ_i = min(1, a_i/‖θ_i‖)θ_i, the subgradient that the x step produces:
///
///     x_i⁺ = (θ_i − ξ_i)/β_i
///     y⁺   = P[y − Σξ_i/Σβ_i]
///     c_i⁺ = x_i⁺ − (y⁺ − b_i)
///     λ_i⁺ = ξ_i + β_i(y⁺ − y) + (1 − γ)β_i c_i⁺,   e_x,i = ξ_i − λ_i⁺
///
/// The pass that finishes an iteration also sums the next ξ_i, which are the multipliers of a lower bound.
template <Real Scalar>
class Sweep {
 public:
  template <Team T>
  void start(T& team, GapTracker<Scalar>& tracker, const Evaluation<Scalar>& at,
             const SweepStart<Scalar>& initial) {
    const PointSet<Scalar>& point_set = tracker.point_set;
    const Index n = point_set.dimension,
                rows = (point_set.points.count() + tile_rows - 1) / tile_rows * tile_rows;
    theta_.resize(rows * n);
    beta_.resize(rows);
    reshape(reduction_, point_set.parts(), tally_width(n), 1);
    y_.set(at.y.rounded);
    step_.set_zero(n);
    multiplier_sum_.set_zero(n);
    choose_units(point_set, at.objective, initial.unit_free);
    const SweepState<Scalar> state = state_for(point_set);
    finish(tracker, reduce_tiles(team, point_set, [&](Index first, Index count, Tally<Scalar>& tally) {
             point_set.points.kernels->start_tile(point_set.points, state, initial, first, count,
                                                  tally.sums.data());
           }));
    if (!initial.zero_multipliers) multiplier_sum_ = at.gradient;
    residual_ = paper_residual_ = infinity<Scalar>;
  }

  template <Team T, class Control>
  void iterate(T& team, GapTracker<Scalar>& tracker, Scalar gamma, Control& control) {
    const PointSet<Scalar>& point_set = tracker.point_set;
    previous_ = y_;
    step_ = slope_ / -penalty_sum_;
    y_.move(step_, point_set.length_scale);
    if (tracker.confine(y_)) previous_.step_to(y_, point_set.length_scale, step_);
    multiplier_sum_ = (1 - gamma) * multiplier_sum_ + gamma * slope_;
    multiplier_sum_ += gamma * penalty_sum_ * step_;

    const Kernels<Scalar>& kernels = *point_set.points.kernels;
    const SweepState<Scalar> state = state_for(point_set);
    const SweepStep<Scalar> step{
        step_.data(), gamma, &control,
        control.due() ? rule_kernel<Control, Scalar>(kernels.instruction_set) : nullptr};
    const Tally<Scalar> all =
        reduce_tiles(team, point_set, [&](Index first, Index count, Tally<Scalar>& tally) {
          const Scalar worst =
              kernels.sweep_tile(point_set.points, state, step, first, count, tally.sums.data());
          tally.maxima(0) = std::max(tally.maxima(0), worst);
        });
    finish(tracker, all);
    const Scalar unit = 1 / point_set.length_scale;
    paper_residual_ = (all.sums(point_set.dimension + State::squared_coupling) +
                       point_set.live_points * step_.squared_norm()) *
                      unit * unit;
    residual_ = std::max(all.maxima(0), residual_of_y(tracker));
    if (!finite_sums(all)) residual_ = not_a_number<Scalar>;
  }

  const Coordinates<Scalar>& y() const { return y_.rounded; }
  /// f(y), scaled.
  Scalar objective() const { return objective_; }
  /// ‖e(w)‖∞ in the user's units.
  Scalar residual() const { return residual_; }
  /// ‖c⁺‖² + ‖B(y − y⁺)‖² in the user's units.
  Scalar paper_residual() const { return paper_residual_; }
  /// The least gap that rounding allows here.
  Scalar resolution(const GapTracker<Scalar>& tracker) const {
    return tracker.resolution(y_, objective_, slope_.norm());
  }

  /// The λ_i of this process, one a row, in the user's units.
  Matrix<Scalar> multipliers(const PointSet<Scalar>& point_set) const {
    Matrix<Scalar> lambda = Matrix<Scalar>::Zero(point_set.points.count(), point_set.dimension);
    for (Index i = 0; i < lambda.rows(); ++i) {
      if (point_set.points.weight(i) == 0) continue;
      for (Index k = 0; k < lambda.cols(); ++k) {
        const Scalar offset =
            opaque(y_.rounded(k) - point_set.points.b(i, k)) * point_set.length_scale + y_.remainder(k);
        const Index lane = i % tile_rows;
        lambda(i, k) = (theta_((i - lane) * point_set.dimension + k * tile_rows + lane) - beta_(i) * offset) /
                       point_set.weight_scale;
      }
    }
    return lambda;
  }

  /// The β_i of this process, as the rule sees them.
  Vector<Scalar> penalties(const PointSet<Scalar>& point_set) const {
    return beta_.head(point_set.points.count()) * (force_unit_ / length_unit_);
  }

 private:
  using State = SweepState<Scalar>;

  State state_for(const PointSet<Scalar>& point_set) {
    return {{y_.rounded.data(), y_.remainder.data(), point_set.length_scale, point_set.weight_scale},
            theta_.data(),
            beta_.data(),
            floor_,
            length_unit_,
            force_unit_};
  }

  template <Team T, std::invocable<Index, Index, Tally<Scalar>&> Visit>
  Tally<Scalar> reduce_tiles(T& team, const PointSet<Scalar>& point_set, const Visit& visit) {
    return team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      for (Index first = point_set.begin(part), end = point_set.end(part); first < end; first += tile_rows)
        visit(first, std::min(tile_rows, end - first), tally);
    });
  }

  void choose_units(const PointSet<Scalar>& point_set, Scalar objective, bool unit_free) {
    const Scalar mean_distance = objective > 0 ? objective / point_set.total_weight : 1;
    floor_ = mean_distance * Scalar(1e-2);
    // The paper's instances have a mean distance of about 32 and a mean weight of about 5.
    length_unit_ = unit_free ? 32 / mean_distance : 1 / point_set.length_scale;
    force_unit_ = unit_free ? 5 * point_set.live_points / point_set.total_weight : 1 / point_set.weight_scale;
  }

  void finish(GapTracker<Scalar>& tracker, const Tally<Scalar>& all) {
    const Index n = tracker.point_set.dimension;
    ++tracker.passes;
    slope_.assign(all.sums.data(), n);
    objective_ = all.sums(n + State::objective_sum);
    penalty_sum_ = all.sums(n + State::penalty_sum);
    tracker.offer(y_.rounded, objective_);
    const Scalar reach = tracker.reach(objective_) + y_.remainder.norm();
    tracker.bound_below(all.sums(n + State::minorant_sum) - tracker.fall(y_, slope_, reach), objective_);
  }

  /// ‖y − P[y − Σλ_i]‖∞.
  Scalar residual_of_y(GapTracker<Scalar>& tracker) {
    const PointSet<Scalar>& point_set = tracker.point_set;
    if (!tracker.confined()) return multiplier_sum_.max_norm() / point_set.weight_scale;
    step_ = y_.rounded - multiplier_sum_ / point_set.weight_scale;
    tracker.region.project(step_.vector());
    step_ -= y_.rounded;
    return step_.max_norm();
  }

  Vector<Scalar> theta_;
  Vector<Scalar> beta_;
  ExtendedLocation<Scalar> y_, previous_;
  Coordinates<Scalar> step_, slope_, multiplier_sum_;
  Scalar objective_ = 0, penalty_sum_ = 0, residual_ = 0, paper_residual_ = 0;
  Scalar floor_ = 0, length_unit_ = 1, force_unit_ = 1;
  Reduction<Scalar> reduction_;
};

}  // namespace splitvi::detail::fermat_weber

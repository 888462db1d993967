#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "splitvi/models/fermat_weber/detail/evaluation.hpp"
#include "splitvi/models/fermat_weber/detail/gap_tracker.hpp"
#include "splitvi/models/fermat_weber/detail/tile_rule.hpp"

namespace splitvi::detail::fermat_weber {

/// How a run of alternating directions begins.
template <Real Scalar>
struct SweepStart {
  bool zero_multipliers = false;  ///< λ_i = 0, in place of a_i u_i.
  Scalar penalty = 0;             ///< One β for all points, or 0.
  Vector<Scalar> penalties{};     ///< One β_i a point, or none. With neither, β_i = a_i/d_i.
  bool unit_free = false;         ///< The rule and β₀ see lengths and weights relative to their means.
};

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
                padded = (point_set.points.count() + Row::size - 1) / Row::size * Row::size;
    theta_.resize(padded * n);
    beta_.resize(padded);
    reshape(reduction_, point_set.parts(), tally_width(n), 1);
    y_.set(at.y.rounded);
    step_.set_zero(n);
    multiplier_sum_.set_zero(n);
    choose_units(point_set, at.objective, initial.unit_free);
    finish(tracker, team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      start_part(point_set, initial, part, tally);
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

    const TileRule<Scalar> rule(control);
    const Tally<Scalar> all = team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      if (point_set.dimension == 2) {
        sweep_part<2>(point_set, gamma, rule, part, tally);
      } else {
        sweep_part<Eigen::Dynamic>(point_set, gamma, rule, part, tally);
      }
    });
    finish(tracker, all);
    const Scalar unit = 1 / point_set.length_scale;
    paper_residual_ =
        (all.sums(point_set.dimension + squared_coupling) + point_set.live_points * step_.squared_norm()) *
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
            (y_.rounded(k) - point_set.points.b(i, k)) * point_set.length_scale + y_.remainder(k);
        const Index lane = i % Row::size;
        lambda(i, k) = (theta_((i - lane) * point_set.dimension + k * Row::size + lane) - beta_(i) * offset) /
                       point_set.weight_scale;
      }
    }
    return lambda;
  }

  /// The β_i of this process, as the rule sees them.
  Vector<Scalar> penalties(const PointSet<Scalar>& point_set) const {
    return beta_.head(point_set.points.count()) * penalty_unit_;
  }

 private:
  using Row = Lanes<Scalar>;
  static constexpr Scalar tiny = PointSet<Scalar>::tiny;
  /// The sums that follow the n coordinates of Σξ_i.
  enum : Index { objective_sum, minorant_sum, penalty_sum, squared_coupling, scalar_sums };

  /// The sums of one part.
  struct Sums {
    CoordinateSums<Scalar> slope, scalars;

    Sums(Tally<Scalar>& tally, Index n) : slope(&tally.sums(0), n), scalars(&tally.sums(n), scalar_sums) {}

    /// Adds ξ_i, ξ_iᵀ(y − b_i) and β_i, given ‖θ_i‖² and θ_iᵀ(y − b_i).
    EIGEN_ALWAYS_INLINE void add(const Row& a, const Scalar* theta, Index n, const Row& square,
                                 const Row& product, const Row& beta) {
      const Row held = held_share(a, square);
      for (Index k = 0; k < n; ++k) slope.add_product(k, held, Row::load(theta + k * Row::size));
      scalars.add_product(minorant_sum, held, product);
      scalars.add_product(penalty_sum, where_less(0, a, beta), 1);
    }

    void flush() {
      slope.flush();
      scalars.flush();
    }
  };

  /// min(1, a/‖θ‖).
  static EIGEN_ALWAYS_INLINE Row held_share(const Row& a, const Row& square) {
    return lesser(a * inverse_root(square + tiny), 1);
  }

  void choose_units(const PointSet<Scalar>& point_set, Scalar objective, bool unit_free) {
    const Scalar mean_distance = objective > 0 ? objective / point_set.total_weight : 1;
    floor_ = mean_distance * Scalar(1e-2);
    // The paper's instances have a mean distance of about 32 and a mean weight of about 5.
    length_unit_ = unit_free ? 32 / mean_distance : 1 / point_set.length_scale;
    force_unit_ = unit_free ? 5 * point_set.live_points / point_set.total_weight : 1 / point_set.weight_scale;
    penalty_unit_ = force_unit_ / length_unit_;
  }

  void finish(GapTracker<Scalar>& tracker, const Tally<Scalar>& all) {
    const Index n = tracker.point_set.dimension;
    ++tracker.passes;
    slope_.assign(all.sums.data(), n);
    objective_ = all.sums(n + objective_sum);
    penalty_sum_ = all.sums(n + penalty_sum);
    tracker.offer(y_.rounded, objective_);
    const Scalar reach = tracker.reach(objective_) + y_.remainder.norm();
    tracker.bound_below(all.sums(n + minorant_sum) - tracker.fall(y_, slope_, reach), objective_);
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

  void start_part(const PointSet<Scalar>& point_set, const SweepStart<Scalar>& initial, Index part,
                  Tally<Scalar>& tally) {
    const Index n = point_set.dimension, last = point_set.end(part);
    Sums sums(tally, n);
    for (Index first = point_set.begin(part); first < last; first += Row::size) {
      const Tile<Scalar> tile(point_set, first, last);
      Scalar* theta = &theta_(first * n);
      Row square = 0;
      for (Index k = 0; k < n; ++k) {
        const Row offset = tile.offset(k, y_.rounded(k), 0);
        offset.store(theta + k * Row::size);
        square = mul_add(offset, offset, square);
      }
      const Row inverse = inverse_root(square + tiny), pull = tile.a * inverse;
      Row beta = initial.penalty / penalty_unit_;
      if (initial.penalties.size() > 0) {
        beta = Row::load(&initial.penalties(first), 1, last - first) / penalty_unit_;
      } else if (initial.penalty == 0) {
        beta = tile.a * lesser(inverse, 1 / floor_);
      }
      beta = beta + where_less(beta, std::numeric_limits<Scalar>::min(), 1 / floor_);
      beta.store(&beta_(first));
      const Row factor = initial.zero_multipliers ? beta : beta + pull;
      for (Index k = 0; k < n; ++k) (factor * Row::load(theta + k * Row::size)).store(theta + k * Row::size);
      sums.scalars.add_product(objective_sum, pull, square);
      sums.add(tile.a, theta, n, factor * (factor * square), factor * square, beta);
    }
    sums.flush();
  }

  /// Asks the rule for the β_i⁺ of a tile, given p², q² and 1/d.
  EIGEN_ALWAYS_INLINE Row adapt(const TileRule<Scalar>& rule, Index first, Index count, const Row& a,
                                const Row& beta, const Row& p_square, const Row& q_square,
                                const Row& inverse) const {
    typename TileRule<Scalar>::Blocks blocks;
    (beta * penalty_unit_).store(blocks.penalty);
    (p_square * inverse_root(p_square + tiny) * force_unit_).store(blocks.stationarity);
    (q_square * inverse_root(q_square + tiny) * length_unit_).store(blocks.coupling);
    (a * lesser(inverse, 1 / floor_) * penalty_unit_).store(blocks.curvature);
    rule(first, count, blocks);
    return Row::load(blocks.penalty) * (1 / penalty_unit_);
  }

  template <int N>
  void sweep_part(const PointSet<Scalar>& point_set, Scalar gamma, const TileRule<Scalar>& rule, Index part,
                  Tally<Scalar>& tally) {
    constexpr Index cached = N == Eigen::Dynamic ? 32 : N;
    const Index n = N == Eigen::Dynamic ? point_set.dimension : N, last = point_set.end(part);
    const Scalar *y = y_.rounded.data(), *remainder = y_.remainder.data(), *step = step_.data();
    Sums sums(tally, n);
    Row offsets[cached], worst_coupling = 0, worst_force = 0;

    for (Index first = point_set.begin(part); first < last; first += Row::size) {
      const Tile<Scalar> tile(point_set, first, last);
      const Row live = where_less(0, tile.a, 1), beta = Row::load(&beta_(first));
      Scalar* theta = &theta_(first * n);
      const auto offset_of = [&](Index k) {
        return k < cached ? offsets[k] : tile.offset(k, y[k], live * remainder[k]);
      };

      Row theta_square = 0, square = tiny;
#pragma GCC unroll 2
      for (Index k = 0; k < n; ++k) {
        const Row theta_k = Row::load(theta + k * Row::size), to_rounded = tile.offset(k, y[k], 0);
        tile.prefetch(k, n);
        if (k < cached) offsets[k] = mul_add(live, remainder[k], to_rounded);
        theta_square = mul_add(theta_k, theta_k, theta_square);
        square = mul_add(to_rounded, to_rounded, square);
      }
      const Row inverse = inverse_root(square), held = held_share(tile.a, theta_square);
      const Row x_share = (1 - held) / beta, live_beta = live * beta;
      sums.scalars.add_product(objective_sum, tile.a * inverse, square - tiny);

      Row p_square = 0, q_square = 0;
#pragma GCC unroll 2
      for (Index k = 0; k < n; ++k) {
        const Row theta_k = Row::load(theta + k * Row::size), c = x_share * theta_k - offset_of(k);
        const Row excess = live_beta * mul_add(c, 1 - gamma, step[k]);
        if (first + 3 * Row::size <= last) Row::prefetch(theta + (2 * n + k) * Row::size);
        mul_add(held, theta_k, excess).store(theta + k * Row::size);
        p_square = mul_add(excess, excess, p_square);
        q_square = mul_add(c, c, q_square);
        worst_force = greater(worst_force, magnitude(excess));
        worst_coupling = greater(worst_coupling, magnitude(c));
      }
      sums.scalars.add_product(squared_coupling, q_square, 1);

      Row next_beta = beta;
      if (rule.due()) {
        next_beta = adapt(rule, first, last - first, tile.a, beta, p_square, q_square, inverse);
        next_beta.store(&beta_(first));
      }
      Row next_square = 0, product = 0;
#pragma GCC unroll 2
      for (Index k = 0; k < n; ++k) {
        const Row offset = offset_of(k),
                  theta_k = mul_add(next_beta, offset, Row::load(theta + k * Row::size));
        theta_k.store(theta + k * Row::size);
        next_square = mul_add(theta_k, theta_k, next_square);
        product = mul_add(theta_k, offset, product);
      }
      sums.add(tile.a, theta, n, next_square, product, next_beta);
    }
    sums.flush();
    tally.maxima(0) = std::max(worst_force.largest() / point_set.weight_scale,
                               worst_coupling.largest() / point_set.length_scale);
  }

  Vector<Scalar> theta_;  ///< Tile by tile, and within a tile coordinate by coordinate.
  Vector<Scalar> beta_;
  ExtendedLocation<Scalar> y_, previous_;
  Coordinates<Scalar> step_, slope_, multiplier_sum_;
  Scalar objective_ = 0, penalty_sum_ = 0, residual_ = 0, paper_residual_ = 0;
  Scalar floor_ = 0, length_unit_ = 1, force_unit_ = 1, penalty_unit_ = 1;
  Reduction<Scalar> reduction_;
};

}  // namespace splitvi::detail::fermat_weber

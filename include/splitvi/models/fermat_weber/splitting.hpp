#pragma once

#include <utility>

#include "splitvi/models/fermat_weber/detail/evaluation_pass.hpp"
#include "splitvi/models/fermat_weber/detail/sweep.hpp"

namespace splitvi::fermat_weber {

/// Minimise Σ a_i‖y − b_i‖ as a policy of `Madm` and `Adm`: x_i − y = −b_i, f_i = a_i ∂‖·‖, g = 0, one
/// penalty a point. It views the points and weights if they are lvalues or maps, and otherwise keeps a copy.
///
/// It begins at the curvature start: y is the weighted mean, λ_i = a_i(y − b_i)/d_i and β_i = a_i/d_i.
/// `residual` is the natural residual, and `relative_residual` the relative gap of y.
template <Real S = double, Team T = Threads>
class Splitting {
 public:
  using Scalar = S;
  static constexpr double default_tolerance = detail::fermat_weber::default_relative_gap;

  template <PointRows P, Weights W = Unweighted>
  explicit Splitting(P&& points, W&& weights = {})
      : Splitting(T{}, std::forward<P>(points), std::forward<W>(weights)) {}

  /// Each process of the team passes its own points.
  template <PointRows P, Weights W = Unweighted>
  Splitting(T team, P&& points, W&& weights = {}) : team_(std::move(team)) {
    tracker_.point_set.points =
        detail::fermat_weber::points_of<Scalar>(std::forward<P>(points), std::forward<W>(weights));
    team_.use_threads(1);
    tracker_.point_set.agree_on_shape(team_);
    tracker_.point_set.summarise(team_);
  }

  /// The paper's start, y = 0 and λ = 0, with one β₀ for all points or one for each.
  void start_at_zero(Scalar penalty) { restart(true, penalty); }
  void start_at_zero(Vector<Scalar> penalties) { restart(true, std::move(penalties)); }

  /// The y and λ of the curvature start, with one β₀ for all points or one for each.
  void start_at_mean(Scalar penalty) { restart(false, penalty); }
  void start_at_mean(Vector<Scalar> penalties) { restart(false, std::move(penalties)); }

  /// Keeps y in a convex set, and starts again.
  void confine(Region<Scalar> region) {
    tracker_.region = std::move(region);
    started_ = false;
  }

  /// Lets β₀ and the rule see units in which the mean distance at the start is 32 and the mean weight 5, as
  /// in the paper's instances, and starts again. The residuals stay in the user's units.
  void normalize() {
    initial_.unit_free = true;
    started_ = false;
  }

  /// The current iterate, once a solve has begun. The multipliers, one a row, and the penalties are those of
  /// this process, and are computed on request.
  const Vector<Scalar>& y() const { return sweep_.y().vector(); }
  Matrix<Scalar> lambda() const {
    return started_ ? sweep_.multipliers(tracker_.point_set) : Matrix<Scalar>{};
  }
  Vector<Scalar> penalties() const {
    return started_ ? sweep_.penalties(tracker_.point_set) : Vector<Scalar>{};
  }

  auto& team() { return team_; }
  Index blocks() const { return tracker_.point_set.points.count(); }

  void begin(const Goal& goal) {
    team_.begin(goal, {{"the region", tracker_.confined()}});
    tracker_.passes = 0;
    if (!started_) team_.together([this] { start(); });
    keep();
  }

  template <class Control>
  bool sweep(Scalar gamma, Control& control) {
    // An exception from the rule leaves θ half updated.
    started_ = false;
    team_.together([&] { sweep_.iterate(team_, tracker_, gamma, control); });
    started_ = true;
    return control.due();
  }

  Check check(const Goal& /*goal*/, bool /*last*/) const {
    return {.residual = static_cast<double>(sweep_.residual()),
            .relative_residual = tracker_.relative_gap(sweep_.objective()),
            .paper_residual = static_cast<double>(sweep_.paper_residual())};
  }

  void keep() {
    kept_.location = y();
    kept_.objective = tracker_.point_set.unscaled_cost(sweep_.objective());
    kept_.gap = tracker_.unscaled_gap(sweep_.objective());
  }

  Result<Scalar> result(const Summary& summary) const {
    Result<Scalar> result = kept_;
    static_cast<Summary&>(result) = summary;
    result.madm_iterations = summary.iterations;
    result.passes = tracker_.passes;
    return result;
  }

 private:
  void restart(bool at_zero, Scalar penalty) {
    started_ = false;
    team_.guard([&] {
      detail::require_positive("beta0", penalty);
      initial_ = {at_zero, penalty, {}, initial_.unit_free};
    });
  }

  void restart(bool at_zero, Vector<Scalar> penalties) {
    started_ = false;
    team_.guard([&] {
      detail::require_size("beta0", penalties.size(), blocks());
      for (Index i = 0; i < penalties.size(); ++i) {
        const bool ignored = tracker_.point_set.points.weight(i) == 0 && penalties(i) == 0;
        if (ignored || (penalties(i) > 0 && detail::is_finite(penalties(i)))) continue;
        detail::reject("beta0 in row ", i, " is ", penalties(i), ", but must be positive and finite");
      }
      initial_ = {at_zero, 0, std::move(penalties), initial_.unit_free};
    });
  }

  void start() {
    auto location = tracker_.point_set.mean;
    if (initial_.zero_multipliers) location.set_zero(location.size());
    tracker_.restart(location);
    detail::fermat_weber::Evaluation<Scalar> evaluation;
    evaluation.y.set(location);
    evaluation.probe.set_zero(location.size());
    detail::fermat_weber::EvaluationPass<Scalar>{}(team_, tracker_.point_set, evaluation);
    ++tracker_.passes;
    sweep_.start(team_, tracker_, evaluation, initial_);
    started_ = true;
  }

  detail::fermat_weber::GuardedTeam<Scalar, T> team_;
  detail::fermat_weber::GapTracker<Scalar> tracker_;
  detail::fermat_weber::SweepStart<Scalar> initial_;
  detail::fermat_weber::Sweep<Scalar> sweep_;
  Result<Scalar> kept_;
  bool started_ = false;
};

template <PointRows P, Weights W = Unweighted>
Splitting(P&&, W&& = {}) -> Splitting<ScalarFor<P>>;

template <Team T, PointRows P, Weights W = Unweighted>
Splitting(T, P&&, W&& = {}) -> Splitting<ScalarFor<P>, T>;

}  // namespace splitvi::fermat_weber

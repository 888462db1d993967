#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "splitvi/accuracy/accuracy_test.hpp"
#include "splitvi/accuracy/convergence_monitor.hpp"
#include "splitvi/accuracy/infeasibility.hpp"
#include "splitvi/accuracy/norms.hpp"
#include "splitvi/maps/detail/transpose_test.hpp"

namespace splitvi {

/// A `Problem` with a current point: the `Iterate` that the four methods share, and what their observers see.
template <AnyProblem P>
class ProblemState {
 public:
  using Scalar = typename P::Scalar;

  /// Starts at the projection of zero.
  explicit ProblemState(P problem)
      : oracles_(std::move(problem)),
        w_{detail::filled<Scalar>(oracles_.x.size(), 0), detail::filled<Scalar>(oracles_.y.size(), 0),
           detail::filled<Scalar>(oracles_.b.size(), 0)},
        accuracy_(oracles_),
        infeasibility_(oracles_) {
    detail::require_transpose<Scalar>("A", oracles_.x.map());
    detail::require_transpose<Scalar>("B", oracles_.y.map());
    oracles_.x.project(w_.x);
    oracles_.y.project(w_.y);
    origin_ = kept_ = w_;
  }

  const Vector<Scalar>& x() const { return w_.x; }
  const Vector<Scalar>& y() const { return w_.y; }
  const Vector<Scalar>& lambda() const { return w_.lambda; }

  /// Moves to the projection of `start`, whose empty parts stay as they are. If `start` is what the last run
  /// returned, it does nothing and returns false, so that the solver goes on from where it stood.
  bool warm_start(const Point<Scalar>& start) {
    const auto validate = [](std::string_view name, const Vector<Scalar>& given, const Vector<Scalar>& own) {
      if (given.size() > 0) detail::require_size(name, given.size(), own.size());
      detail::require_finite(name, given);
      return given.size() == own.size() && detail::same(given, own);
    };
    const bool same_x = validate("the start's x", start.x, kept_.x),
               same_y = validate("the start's y", start.y, kept_.y);
    const bool same_lambda = validate("the start's lambda", start.lambda, kept_.lambda);
    if (same_x && same_y && same_lambda && resumable_) return false;

    if (start.x.size() > 0) w_.x = start.x;
    if (start.y.size() > 0) w_.y = start.y;
    if (start.lambda.size() > 0) w_.lambda = start.lambda;
    oracles_.x.project(w_.x);
    oracles_.y.project(w_.y);
    at_new_start_ = true;
    forget_path();
    return true;
  }

  void update_b(const Dense auto& b) {
    detail::require_size("b", b.size(), oracles_.b.size());
    oracles_.b = detail::to_finite_vector<Scalar>("b", b);
    if (ran_away_) w_.lambda.setZero();
    forget_path();
  }

  void begin(const Goal& goal) {
    oracles_.x.begin();
    oracles_.y.begin();
    leave_singular_start();
    goal_.emplace(goal);
    kept_ = w_;
    resumable_ = false;
  }

  Check check(const Goal& goal, bool last) {
    Check check = accuracy_.check(oracles_, w_, goal, monitor_.steps(), moved_, last);
    if (detail::is_nan(check.relative_residual)) return check;
    // A resumed run looks at its first point a second time, which must not count twice.
    if (std::exchange(moved_, false)) {
      if (!goal.met_by(check)) try_origin(goal, check);
      if (infeasibility_.proves(oracles_, accuracy_.scaling.row_terms(), w_.lambda))
        check.verdict = Status::infeasible;
      const bool stalls = monitor_.stalls_at(static_cast<Scalar>(check.relative_residual));
      if (stalls && !check.verdict) check.verdict = Status::stalled;
    }
    check.paper_residual = static_cast<double>(paper_residual_);
    return check;
  }

  void keep() { kept_ = w_; }

 protected:
  Result<Scalar> make_result(const Summary& summary, std::string_view x_policy, std::string_view y_policy) {
    std::string method = "x: " + std::string(x_policy);
    if constexpr (P::has_y) method += ", y: " + std::string(y_policy);
    Result<Scalar> result{summary, kept_, {}, oracles_.x.calls() + oracles_.y.calls(), std::move(method)};
    if (summary.status == Status::infeasible) result.certificate = infeasibility_.certificate();
    ran_away_ = summary.status == Status::infeasible || summary.status == Status::not_finite;
    resumable_ = !ran_away_;
    if (summary.status == Status::not_finite) w_ = kept_;
    return result;
  }

  void finish_step(bool sound, Scalar paper_residual) {
    paper_residual_ = paper_residual;
    moved_ = true;
    monitor_.count_step(sound);
  }

  /// A length that is typical of the problem before anything is solved.
  Scalar typical_length() const {
    const auto rows = detail::row_norms<Scalar>(oracles_.x.map())
                          .cwiseMax(detail::row_norms<Scalar>(oracles_.y.map()))
                          .eval();
    const Scalar implied =
        detail::max_norm((rows.array() > 0).select(oracles_.b.array() / rows.array(), Scalar(0)));
    const Scalar length = std::max({implied, detail::max_norm(w_.x), detail::max_norm(w_.y)});
    return length > 0 ? length : 1;
  }

  void leave_singular_start() {
    if (!std::exchange(at_new_start_, false)) return;
    oracles_.x.leave_singularity(w_.x);
    oracles_.y.leave_singularity(w_.y);
  }

  const Goal& goal() const { return *goal_; }

  /// The error that a sub-VI may keep, in the equilibrated problem.
  Scalar inner_accuracy() const {
    return monitor_.inner_accuracy(accuracy_.scaled_error(), accuracy_.scaled_terms());
  }

  detail::ProblemOracle<P> oracles_;
  Point<Scalar> w_;
  detail::AccuracyTest<Scalar> accuracy_;
  detail::ConvergenceMonitor<Scalar> monitor_;

 private:
  /// Iterates have collapsed once they are this many times shorter than they were.
  static constexpr Scalar collapse_ratio = 10'000;
  /// A look at the origin costs as much as a check, so only one step in so many takes it.
  static constexpr Index origin_period = 4;

  void forget_path() {
    accuracy_.restart();
    resumable_ = ran_away_ = false;
    moved_ = true;
    monitor_.restart();
    paper_residual_ = detail::infinity<Scalar>;
    peak_length_ = 0;
  }

  /// A solution at the origin has no size to judge nearby points by. So where b = 0 and the iterates
  /// collapse, the origin itself is tried.
  void try_origin(const Goal& goal, Check& check) {
    const Scalar length = std::max(detail::max_norm(w_.x), detail::max_norm(w_.y));
    peak_length_ = std::max(peak_length_, length);
    if (length >= peak_length_ / collapse_ratio || monitor_.steps() % origin_period != 0 ||
        detail::max_norm(oracles_.b) > 0)
      return;
    if (detail::max_norm(origin_.x) > 0 || detail::max_norm(origin_.y) > 0) return;
    origin_.lambda = w_.lambda;
    Check at_origin = accuracy_.check_aside(oracles_, origin_, goal);
    if (!goal.met_by(at_origin) && detail::max_norm(w_.lambda) > 0) {
      origin_.lambda.setZero();
      at_origin = accuracy_.check_aside(oracles_, origin_, goal);
    }
    if (!goal.met_by(at_origin)) return;
    w_ = origin_;
    check = at_origin;
  }

  detail::InfeasibilityTest<P> infeasibility_;
  /// `origin_` is the projection of zero.
  Point<Scalar> kept_, origin_;
  std::optional<Goal> goal_;
  Scalar peak_length_ = 0, paper_residual_ = detail::infinity<Scalar>;
  bool at_new_start_ = true, moved_ = true, resumable_ = false, ran_away_ = false;
};

}  // namespace splitvi

#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "splitvi/solvers/detail/barrier/conic_barrier.hpp"
#include "splitvi/solvers/detail/barrier/lowering.hpp"
#include "splitvi/solvers/detail/normalised_splitting.hpp"

namespace splitvi::detail {

/// The splitting behind `solve` where the types show affine operators on cones. Projection steps go first,
/// for a share of the work that barrier steps are expected to take. Those then move the point, and hand it
/// back to the splitting if they cannot finish, as on a problem with no solution.
template <ConicProblem P>
class StructuredSplitting : public NormalisedSplitting<P> {
 public:
  using Scalar = typename P::Scalar;

  explicit StructuredSplitting(P problem) : NormalisedSplitting<P>(std::move(problem)) { start(); }

  bool warm_start(const Point<Scalar>& point) {
    const bool moved = NormalisedSplitting<P>::warm_start(point);
    if (moved) start();
    return moved;
  }

  void update_b(const Dense auto& b) {
    NormalisedSplitting<P>::update_b(b);
    start();
  }

  void begin(const Goal& goal) {
    NormalisedSplitting<P>::begin(goal);
    barrier_steps_ = 0;
  }

  bool polish() {
    if (stage_ == Stage::opening) plan();
    if (stage_ == Stage::barrier && barrier_->gave_up()) hand_back();
    if (stage_ != Stage::barrier) return false;
    barrier_->step(this->goal().deadline());
    ++barrier_steps_;
    check_.reset();
    if (barrier_->finite()) take_point();
    return true;
  }

  bool starts_afresh() { return std::exchange(handed_back_, false); }

  Check check(const Goal& goal, bool last) {
    if (stage_ != Stage::barrier) return NormalisedSplitting<P>::check(goal, last);
    const double wanted = goal.options().relative_tolerance.value_or(std::sqrt(barrier_->gap_floor()));
    if (!check_ && (last || barrier_->gave_up() || barrier_->gap() <= wanted))
      check_ = judge_barrier(goal, last);
    return check_.value_or(Check{.measured = false});
  }

  Result<Scalar> result(const Summary& summary) {
    Result<Scalar> result = NormalisedSplitting<P>::result(summary);
    if (barrier_steps_ > 0) result.method += join("; ", barrier_steps_, " barrier steps");
    return result;
  }

 private:
  using NormalisedSplitting<P>::accuracy_;
  using NormalisedSplitting<P>::oracles_;
  using NormalisedSplitting<P>::w_;

  enum class Stage { opening, barrier, closing };

  /// Setting the barrier up costs about this many products, so an easy problem ends before that is spent.
  static constexpr Index setup_steps = 40;
  /// The opening may cost this share of what the barrier is expected to, which bounds the loss where it
  /// fails.
  static constexpr double opening_share = 0.25;
  /// Newton's method solves the sub-VIs of so few unknowns outright, and gets this many iterations first.
  static constexpr Index small_size = 40, small_iterations = 300;
  /// A cone's block of the matrix is dense. Beyond this many entries an unknown, projections are cheaper.
  static constexpr double most_cone_entries = 200;

  bool is_small() const { return std::max(oracles_.x.size(), oracles_.y.size()) <= small_size; }

  void start() {
    stage_ = Stage::opening;
    barrier_.reset();
    spent_ = -1;
  }

  /// An operator with e entries in a column has a factorisation that costs at least about e/12 products.
  Index first_allowance() {
    if (is_small()) return small_iterations;
    const Index entries = count_entries<Scalar>(oracles_.x.f(), oracles_.x.size()) +
                          count_entries<Scalar>(oracles_.y.f(), oracles_.y.size());
    return setup_steps + entries / (4 * (oracles_.x.size() + oracles_.y.size()));
  }

  /// Counts the latest iteration's projection steps, and starts the barrier once the allowance is used up.
  void plan() {
    if (spent_ < 0) {
      allowance_ = first_allowance();
      spent_ = 0;
    } else {
      spent_ += is_small() ? 1 : std::max<Index>(1, this->x_.solver().effort() + this->y_.solver().effort());
    }
    if (spent_ >= allowance_ && !barrier_) set_barrier_up();
    if (spent_ >= allowance_ && barrier_) {
      stage_ = Stage::barrier;
      before_ = w_;
    }
    ration(stage_ == Stage::opening && !is_small() ? allowance_ - spent_ : 0);
  }

  void set_barrier_up() {
    ConicForm<Scalar> form = lower(oracles_);
    const auto size = static_cast<double>(oracles_.x.size() + oracles_.y.size());
    if (form.cone_entries() <= most_cone_entries * size) {
      form.finish();
      barrier_.emplace(form);
      allowance_ = static_cast<Index>(opening_share * barrier_->expected_products());
      if (barrier_->applies()) return;
    }
    barrier_.reset();
    stage_ = Stage::closing;
  }

  void ration(Index steps) {
    this->x_.ration(steps);
    this->y_.ration(steps);
  }

  void take_point() {
    const Vector<Scalar> variables = barrier_->x();
    oracles_.x.project(w_.x = variables.head(w_.x.size()));
    oracles_.y.project(w_.y = variables.segment(w_.x.size(), w_.y.size()));
    w_.lambda = barrier_->lambda().head(w_.lambda.size());
  }

  /// The splitting goes on from the barrier's point if that is near a solution.
  void hand_back() {
    const bool close =
        barrier_->finite() && barrier_->backward_error() < std::pow(barrier_->gap_floor(), 0.25);
    Point<Scalar> point = close ? w_ : before_;
    NormalisedSplitting<P>::warm_start(point);
    multiply(oracles_.y.map(), w_.y, this->y_.image);
    barrier_.reset();
    stage_ = Stage::closing;
    handed_back_ = true;
  }

  /// The barrier's errors are those of the lowered problem, so the user's own must bear them out. A gap of ε
  /// allows a natural residual of √ε.
  Check judge_barrier(const Goal& goal, bool last) {
    if (!barrier_->finite()) return {.measured = false};
    const double backward = barrier_->backward_error(), forward = barrier_->error_estimate();
    if (forward > goal.error_tolerance().value_or(forward) && !last && !barrier_->gave_up())
      return {.measured = false};
    if (!accuracy_.follow(oracles_, w_, 0)) return {.measured = false};
    settle(oracles_.x, accuracy_.scaling.x, w_.x);
    settle(oracles_.y, accuracy_.scaling.y, w_.y);
    Check check = accuracy_.residuals_at(oracles_, w_);
    const double natural = check.relative_residual;
    check.relative_residual = std::min(natural, std::max(backward, natural * natural));
    check.error_estimate = forward;
    return check;
  }

  /// A very short projection step, which puts the unknowns that are pressed against a bound or a kink exactly
  /// on it.
  template <AnyOracle S>
  static void settle(S& oracle, const Stationarity<Scalar>& equations, Vector<Scalar>& x) {
    if (x.size() == 0) return;
    const Scalar unit = equations.units.minCoeff(), step = unit * unit / 1000;
    if constexpr (S::callable) {
      x -= step * (equations.force - equations.pull);
      oracle.backward(x, Vector<Scalar>::Constant(x.size(), step));
    } else if constexpr (S::resolves_on_set) {
      oracle.try_resolvent(x += step * equations.pull, step);
    }
  }

  Stage stage_ = Stage::opening;
  std::optional<ConicBarrier<Scalar>> barrier_;
  /// Of the barrier's latest point.
  std::optional<Check> check_;
  Point<Scalar> before_;
  Index allowance_ = 0, spent_ = 0, barrier_steps_ = 0;
  bool handed_back_ = false;
};

template <AnyProblem P>
struct SplittingFor {
  using Type = NormalisedSplitting<P>;
};

template <AnyProblem P>
  requires ConicProblem<P>
struct SplittingFor<P> {
  using Type = StructuredSplitting<P>;
};

}  // namespace splitvi::detail

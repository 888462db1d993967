#pragma once

#include <optional>
#include <utility>

#include "splitvi/models/affine/detail/affine_splitting.hpp"
#include "splitvi/models/affine/detail/monotonicity.hpp"
#include "splitvi/models/affine/input.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::affine {

/// Finds x with l ≤ Ax ≤ u and (x' − x)ᵀ(Mx + q) ≥ 0 for all such x', and keeps the symbolic analysis for the
/// next problem. It copies the data. A call that throws on its arguments changes nothing.
///
/// A second `solve` goes on where the first stopped. After an update it starts from the latest result if that
/// was `solved`, and otherwise afresh, so that a problem with no solution cannot spoil the next.
template <Real Scalar = double, LinearSolver<Scalar> Linear = AutomaticSolver<Scalar>>
class Solver {
 public:
  using Vec = Vector<Scalar>;
  /// What an observer finds in `Iteration::state`. It has `x()` and `lambda()`.
  using State = detail::affine::AffineSplitting<Scalar, Linear>;

  static constexpr double default_tolerance = State::default_tolerance;

  template <MatrixOf<Scalar> Operator, MatrixOf<Scalar> Map>
  Solver(const Operator& M, Vec q, const Map& A, Vec l, Vec u, const Settings& settings = {})
      : triangle_(settings.triangle),
        M_(detail::affine::read_operator<Scalar>(M, triangle_)),
        A_(detail::affine::to_sparse<Scalar>("A", A)),
        q_(std::move(q)),
        l_(std::move(l)),
        u_(std::move(u)),
        madm_(make_madm(settings)) {}

  template <Observer<State> O = Silent>
  Result<Scalar> solve(const Options& options = {}, O&& observer = {}) {
    return solve(Goal{options, default_tolerance}, observer);
  }

  /// The same toward a goal whose clock already runs.
  template <std::same_as<Goal> G, Observer<State> O = Silent>
  Result<Scalar> solve(const G& goal, O&& observer = {}) {
    if (restarts_) restart();
    Result<Scalar> result = madm_.solve(goal, observer);
    if (result.status == Status::solved) start_ = Start{result.x, result.lambda};
    restarts_ = result.status == Status::infeasible || result.status == Status::unbounded ||
                result.status == Status::stalled || result.status == Status::not_finite;
    if (result.status != Status::solved) start_.reset();
    return result;
  }

  /// The next solve starts from this point.
  void warm_start(Vec x, Vec lambda) {
    detail::require_size("x", x.size(), M_.cols());
    detail::require_size("lambda", lambda.size(), A_.rows());
    detail::require_finite("x", x);
    detail::require_finite("lambda", lambda);
    start_ = Start{std::move(x), std::move(lambda)};
    restarts_ = true;
  }

  void warm_start(const Result<Scalar>& result) { warm_start(result.x, result.lambda); }

  void update_q(Vec q) {
    check_q(q);
    q_ = std::move(q);
    madm_.splitting().set_q(q_);
    restarts_ = true;
  }

  void update_bounds(Vec l, Vec u) {
    detail::affine::normalise_bounds(l, u, A_.rows());
    l_ = std::move(l);
    u_ = std::move(u);
    madm_.splitting().set_bounds(l_, u_);
    restarts_ = true;
  }

  /// The sizes stay. Only an entry outside the patterns so far, or the first asymmetric M, needs a new
  /// analysis.
  template <MatrixOf<Scalar> Operator, MatrixOf<Scalar> Map>
  void update_matrices(const Operator& M, const Map& A) {
    replace_matrices(detail::affine::read_operator<Scalar>(M, triangle_),
                     detail::affine::to_sparse<Scalar>("A", A));
  }

 private:
  using Sparse = detail::affine::Sparse<Scalar>;

  struct Start {
    Vec x, lambda;
  };

  void check_q(const Vec& q) const {
    detail::require_size("q", q.size(), M_.cols());
    detail::require_finite("q", q);
  }

  Madm<State, WindowedPenalty> make_madm(const Settings& settings) {
    detail::require(M_.cols() > 0, "the size of M", M_.cols(), "at least 1");
    check_q(q_);
    detail::require_size("a row of A", A_.cols(), M_.cols());
    detail::affine::normalise_bounds(l_, u_, A_.rows());
    monotonicity_.require_monotone(M_);

    State state(scaled_problem(), settings);
    const WindowedPenalty rule = state.rule();
    return Madm{std::move(state), rule, {.acceleration = settings.acceleration}};
  }

  detail::affine::ScaledProblem<Scalar> scaled_problem() const { return {M_, q_, A_, l_, u_}; }

  void replace_matrices(const Sparse& M, const Sparse& A) {
    detail::require_size("a row of M", M.cols(), M_.cols());
    detail::require_size("a row of A", A.cols(), A_.cols());
    detail::require_size("a column of A", A.rows(), A_.rows());
    Sparse padded = detail::affine::combine(1, M, 0, M_);
    monotonicity_.require_monotone(padded);
    M_.swap(padded);
    A_ = detail::affine::combine(1, A, 0, A_);
    madm_.splitting().load(scaled_problem());
    restarts_ = true;
  }

  void restart() {
    if (start_) {
      madm_.splitting().start_at(start_->x, start_->lambda);
    } else {
      madm_.splitting().start_cold();
    }
    madm_.restart();
    restarts_ = false;
  }

  Triangle triangle_;
  Sparse M_, A_;
  Vec q_, l_, u_;
  detail::affine::MonotonicityTest<Scalar> monotonicity_;
  Madm<State, WindowedPenalty> madm_;
  std::optional<Start> start_;
  bool restarts_ = false;
};

template <AnyMatrix Operator, Dense Q, AnyMatrix Map, Dense L, Dense U>
Solver(const Operator&, Q, const Map&, L, U, const Settings& = {}) -> Solver<typename Operator::Scalar>;

}  // namespace splitvi::affine

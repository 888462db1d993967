#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "splitvi/accuracy/convergence_monitor.hpp"
#include "splitvi/models/consensus/detail/error_estimate.hpp"
#include "splitvi/models/consensus/detail/members.hpp"
#include "splitvi/models/consensus/problem.hpp"
#include "splitvi/models/consensus/result.hpp"
#include "splitvi/parallel/detail/agreement.hpp"
#include "splitvi/parallel/threads.hpp"
#include "splitvi/penalties/rule.hpp"

namespace splitvi::consensus {

/// A consensus `Problem` for `Madm`, with H = diag(β_i I):
///
///     x_i⁺ solves the sub-VI on X_i with f_i(x) + β_i x − λ_i − β_i(y + b_i)
///     y⁺   solves the sub-VI on Y   with g(y) + (Σβ_i)y − Σ(β_i(x_i⁺ − b_i) − λ_i)
///     λ_i⁺ = λ_i − γβ_i(x_i⁺ − y⁺ − b_i)
///
/// An iteration is two reductions: the sums for y⁺, which every process then finds for itself, and the
/// residuals. A rule sees p and q free of units.
template <Real S, Team T = Threads>
class Splitting {
 public:
  using Scalar = S;

  explicit Splitting(Problem<Scalar> problem) : Splitting(T{}, std::move(problem)) {}

  Splitting(T team, Problem<Scalar> problem)
      : team_(std::move(team)), size_(problem.size()), estimate_(std::max<Index>(size_, 0)) {
    team_.guard([&] { take(std::move(problem)); });
  }

  const Vector<Scalar>& y() const { return y_; }
  /// Of a block of this process.
  const Vector<Scalar>& x(Index block) const { return member(block).x; }
  const Vector<Scalar>& lambda(Index block) const { return member(block).lambda; }
  Scalar penalty(Index block) const { return member(block).beta; }

  Index blocks() const { return std::ssize(members_); }
  T& team() { return team_; }

  /// Gives every block of this process this β. Without it, each starts at the typical slope of its operator.
  void set_penalty(Scalar beta) {
    team_.guard([&] {
      detail::require_positive("the penalty", beta);
      for (Member& member : members_) member.beta = beta;
    });
  }

  /// Empty parts of `start` stay as they are, except that x_i follows a new y.
  void warm_start(const Point<Scalar>& start) {
    team_.guard([&] {
      require_problem();
      validate("the start's y", start.y, 1);
      validate("the start's x", start.x, blocks());
      validate("the start's lambda", start.lambda, blocks());
      move_to(start);
    });
  }

  void update_b(Index block, const Vector<Scalar>& b) {
    team_.guard([&] {
      member(block);
      detail::require_size("b", b.size(), size_);
      detail::require_finite("b", b);
      members_[static_cast<std::size_t>(block)].b = b;
    });
    moved_ = true;
  }

  void begin(const Goal& goal) {
    team_.use_threads(goal.options().threads);
    team_.guard([&] { require_problem(); });
    detail::require_agreement(team_, goal, {{"the size", static_cast<double>(size_)}});
    const bool same_tolerance = goal_ && goal_->error_tolerance() == goal.error_tolerance();
    goal_.emplace(goal);
    shared_->begin();
    for (Member& member : members_) member.agent->begin();
    const bool resumes = prepare();
    const Check before = check_;
    if (!resumes) peak_length_ = 0;
    // The first look finds the sizes that the second judges by.
    look();
    if (resumes && std::abs(check_.residual - before.residual) <= before.residual / 1000) {
      if (estimate_.verifying()) estimate_.start_again();
      check_ = before;
      check_.verdict.reset();
    } else {
      look();
      monitor_.restart();
      monitor_.stalls_at(static_cast<Scalar>(check_.relative_residual));
      estimate_.restart();
    }
    if (!check_.error_estimate || !same_tolerance)
      estimate_.judge(check_, y_, lengths_, goal, monitor_.steps());
    keep();
  }

  /// Spends an iteration on the error estimate while a point is being verified.
  bool polish() {
    if (!estimate_.verifying()) return false;
    const bool starts = estimate_.starting();
    const auto force_of = [&](Agent& agent, const Vector<Scalar>& x, const Vector<Scalar>& offset,
                              auto& sum) {
      if (starts) agent.linearise(x);
      if (starts) sum -= agent.equations().error;
      sum += agent.resistance(x, starts ? offset : estimate_.direction());
    };
    team_.guard([&] { force_of(*shared_, y_, weighted_sum_.setZero(), target_.setZero()); });
    const auto totals = reduce(verifying_, [&](Index /*i*/, Member& member, Tally<Scalar>& tally) {
      force_of(*member.agent, member.x, member.work = member.x - y_ - member.b, tally.sums);
    });
    estimate_.take(target_ += totals.sums, check_, y_, lengths_, shared_->equations().terms,
                   monitor_.steps());
    return true;
  }

  template <PenaltyRule<Scalar> Rule>
  bool sweep(Scalar gamma, PenaltyControl<Scalar, Rule>& control) {
    gather([&](Member& member) {
      member.work = member.lambda + member.beta * (y_ + member.b);
      return member.agent->solve(member.beta, member.work, inner_accuracy(), *goal_, member.x);
    });
    solve_y();
    measure(gamma, [&](Index block, Member& member, Scalar p, Scalar q) {
      const Scalar beta = control.due() ? control.next(block, member.beta, p, q, 0) : member.beta;
      if (std::isnormal(beta)) member.beta = beta;
    });
    monitor_.count_step(sound_);
    estimate_.judge(check_, y_, lengths_, *goal_, monitor_.steps());
    if (monitor_.stalls_at(static_cast<Scalar>(check_.relative_residual))) check_.verdict = Status::stalled;
    return control.due();
  }

  Check check(const Goal& /*goal*/, bool /*last*/) const { return check_; }

  void keep() {
    kept_.y = y_;
    for (Index i = 0; i < blocks(); ++i) {
      kept_.x.col(i) = x(i);
      kept_.lambda.col(i) = lambda(i);
    }
  }

  Result<Scalar> result(const Summary& summary) {
    Result<Scalar> result{summary, kept_, shared_->calls()};
    for (const Member& member : members_) result.operator_calls += member.agent->calls();
    if (summary.status == Status::not_finite) team_.guard([&] { move_to(kept_); });
    return result;
  }

 private:
  using Agent = detail::consensus::Agent<Scalar>;
  using Member = detail::consensus::Member<Scalar>;

  const Member& member(Index block) const {
    if (block < 0 || block >= blocks())
      detail::reject("block is ", block, ", but must be in [0, ", blocks(), ")");
    return members_[static_cast<std::size_t>(block)];
  }

  void require_problem() const {
    if (!shared_) detail::reject("the problem was refused by an earlier solve");
  }

  void validate(std::string_view name, const Dense auto& given, Index columns) const {
    if (given.size() > 0 && (given.rows() != size_ || given.cols() != columns)) {
      detail::reject(name, " is ", given.rows(), " by ", given.cols(), ", but must be ", size_, " by ",
                     columns);
    }
    detail::require_finite(name, given);
  }

  void take(Problem<Scalar> problem) {
    detail::require(size_ >= 1, "size", size_, "at least 1");
    auto shared = problem.shared_(size_);
    y_ = y_before_ = pull_ = weighted_sum_ = target_ = pull_terms_ = lengths_ = Vector<Scalar>::Zero(size_);
    for (auto& [recipe, b] : problem.blocks_) {
      try {
        validate("b", b, 1);
        members_.push_back({recipe(size_), b.size() > 0 ? b : y_, y_, y_, y_});
      } catch (const std::invalid_argument& error) {
        detail::reject("block ", blocks(), ": ", error.what());
      }
    }
    kept_ = {y_, Matrix<Scalar>(size_, blocks()), Matrix<Scalar>(size_, blocks())};
    gathering_ = Reduction<Scalar>(members_.parts(), 2 * size_ + 2, 3);
    measuring_ = Reduction<Scalar>(members_.parts(), 2 * size_ + 1, 5);
    verifying_ = Reduction<Scalar>(members_.parts(), size_);
    shared_ = std::move(shared);
    move_to({.y = y_});
    shared_->leave_singularity(y_);
    for (Member& member : members_) member.agent->leave_singularity(member.x);
  }

  void move_to(const Point<Scalar>& start) {
    moved_ = true;
    if (start.y.size() > 0) y_ = start.y;
    shared_->project(y_);
    for (Index i = 0; Member & member : members_) {
      if (start.y.size() > 0) member.x = y_ + member.b;
      if (start.x.size() > 0) member.x = start.x.col(i);
      if (start.lambda.size() > 0) member.lambda = start.lambda.col(i);
      member.agent->project(member.x);
      ++i;
    }
  }

  /// Sums over the members of all processes.
  template <std::invocable<Index, Member&, Tally<Scalar>&> Work>
  Tally<Scalar> reduce(Reduction<Scalar>& reduction, const Work& work) {
    return team_.reduce(reduction, [&](Index part, Tally<Scalar> tally) {
      members_.for_each_in(part, [&](Index i, Member& member) { work(i, member, tally); });
    });
  }

  /// Chooses the missing penalties. A block with no slope, such as a bare set, takes the mean of the others'.
  /// Returns whether all processes stand where the last run left them.
  bool prepare() {
    Reduction<Scalar> survey(members_.parts(), 3, 2);
    const Scalar length = reduce(survey, [](Index /*i*/, Member& member, Tally<Scalar>& tally) {
                            detail::consensus::raise(tally.maxima(0), detail::max_norm(member.x));
                          }).maxima(0);
    const auto totals = reduce(survey, [&](Index /*i*/, Member& member, Tally<Scalar>& tally) {
      if (member.beta == 0) member.beta = member.agent->typical_slope(member.x, length > 0 ? length : 1);
      tally.sums += Eigen::Matrix<Scalar, 3, 1>(1, member.beta > 0 ? 1 : 0, member.beta);
      if (moved_) tally.maxima(1) = 1;
    });
    if (totals.sums(0) == 0) detail::reject("the problem has no blocks");
    const Scalar mean = totals.sums(1) > 0 ? totals.sums(2) / totals.sums(1) : 1;
    for (Member& member : members_) member.beta = member.beta > 0 ? member.beta : mean;
    moved_ = false;
    return totals.maxima(1) < 1;
  }

  Scalar inner_accuracy() const {
    return monitor_.inner_accuracy(static_cast<Scalar>(check_.relative_residual), 1);
  }

  /// Measures the point where it stands.
  void look() {
    gather([](Member& /*member*/) { return true; });
    measure(0, [](Index /*block*/, Member& /*member*/, Scalar /*p*/, Scalar /*q*/) {});
  }

  /// A solution at the origin has no length, so it is judged by how far the multipliers could move a block.
  Scalar typical_length() {
    const auto largest = gathering_.totals().maxima;
    const Scalar length = std::max(largest(0), detail::max_norm(y_));
    peak_length_ = std::max(peak_length_, length);
    return std::max({length, std::min(peak_length_, largest(2)) / 1000,
                     detail::epsilon<Scalar> * peak_length_, std::sqrt(std::numeric_limits<Scalar>::min())});
  }

  /// The first reduction, after `move` has set each x_i and said whether it could.
  template <std::invocable<Member&> Move>
  void gather(const Move& move) {
    using detail::consensus::raise;
    const auto totals = reduce(gathering_, [&](Index /*i*/, Member& member, Tally<Scalar>& tally) {
      if (!move(member)) tally.sums(2 * size_ + 1) += 1;
      tally.sums.head(size_) += member.beta * (member.x - member.b);
      tally.sums.segment(size_, size_) -= member.lambda;
      tally.sums(2 * size_) += member.beta;
      raise(tally.maxima(0), detail::max_norm(member.x));
      raise(tally.maxima(1), detail::max_norm(member.agent->equations().terms));
      raise(tally.maxima(2), detail::max_norm(member.lambda) / member.beta);
    });
    weighted_sum_ = totals.sums.head(size_);
    pull_ = totals.sums.segment(size_, size_);
    total_beta_ = totals.sums(2 * size_);
    sound_ = totals.sums(2 * size_ + 1) == 0;
    y_before_ = y_;
  }

  /// The time limit is left out, because it would end the processes' sub-VIs at different points.
  void solve_y() {
    target_ = weighted_sum_ + pull_;
    team_.guard(
        [&] { sound_ = shared_->solve(total_beta_, target_, inner_accuracy(), Goal{{}, 0}, y_) && sound_; });
  }

  /// The second reduction: moves each λ_i by γ, hands its p and q to `adapt`, and sets the check.
  template <std::invocable<Index, Member&, Scalar, Scalar> Adapt>
  void measure(Scalar gamma, const Adapt& adapt) {
    using detail::consensus::raise;
    // −Σλ_i⁺ follows from the first reduction, so y's residual can travel with the second.
    pull_ += gamma * (weighted_sum_ - total_beta_ * y_);
    detail::consensus::Imbalance<Scalar> of_y;
    const Scalar length = typical_length(), force = gathering_.totals().maxima(1);
    const bool afresh = gamma > 0 && detail::slopes_are_due(monitor_.steps());
    team_.guard(
        [&] { of_y = shared_->imbalance(y_, {y_, pull_, pull_terms_, length, total_beta_, afresh}); });
    const Scalar y_change = (y_ - y_before_).norm(), fingerprint = y_.dot(detail::scattered<Scalar>(size_));

    const auto totals = team_.reduce(measuring_, [&](Index part, Tally<Scalar> tally) {
      tally.maxima << of_y.absolute, of_y.relative, fingerprint, -fingerprint, Scalar(sound_ ? 0 : 1);
      members_.for_each_in(part, [&](Index i, Member& member) {
        const Vector<Scalar>& c = member.work = member.x - y_ - member.b;
        member.lambda -= gamma * member.beta * c;
        const auto of_x = member.agent->imbalance(
            member.x, {y_, member.lambda, member.lambda, length, member.beta, afresh});
        const detail::Stationarity<Scalar>& equations = member.agent->equations();
        const auto row_terms =
            member.x.cwiseAbs() + y_.cwiseAbs() + detail::length_floor<Scalar> * equations.slopes.lengths();
        for (const Scalar part_of_e : {of_x.absolute, detail::max_norm(c)}) raise(tally.maxima(0), part_of_e);
        for (const Scalar part_of_e : {of_x.relative, detail::max_norm(c.cwiseQuotient(row_terms))})
          raise(tally.maxima(1), part_of_e);
        tally.sums.head(size_) -= member.lambda;
        tally.sums.tail(size_) += equations.terms;
        tally.sums(size_) += c.squaredNorm() + y_change * y_change;
        adapt(i, member, member.beta * y_change / force, c.norm() / length);
      });
    });

    // A NaN from g in one process parts them too, and is the cause to report.
    if (totals.maxima(2) > -totals.maxima(3) && !detail::is_nan(totals.maxima(0))) {
      detail::reject(
          "the processes differ in y: g, Y, their policy, gamma and the start must be the same in each");
    }
    sound_ = totals.maxima(4) == 0;
    pull_terms_ = totals.sums.tail(size_);
    lengths_ = shared_->equations().slopes.lengths();
    const auto rounding = totals.sums.head(size_) - pull_;
    check_ = {
        .residual = static_cast<double>(totals.maxima(0) + rounding.norm()),
        .relative_residual = static_cast<double>(
            totals.maxima(1) + detail::max_norm(rounding.cwiseQuotient(shared_->equations().terms))),
        .paper_residual = gamma > 0 ? static_cast<double>(totals.sums(size_)) : detail::infinity<double>};
  }

  T team_;
  Index size_;
  std::unique_ptr<Agent> shared_;
  detail::consensus::Members<Scalar> members_;
  /// `pull_` is −Σλ_i, and `weighted_sum_` is Σβ_i(x_i − b_i).
  Vector<Scalar> y_, y_before_, pull_, weighted_sum_, target_;
  /// The sizes of the blocks' forces on y, as of the last iteration, and the lengths of its entries.
  Vector<Scalar> pull_terms_, lengths_;
  Scalar total_beta_ = 0, peak_length_ = 0;
  Reduction<Scalar> gathering_, measuring_, verifying_;
  detail::ConvergenceMonitor<Scalar> monitor_;
  detail::consensus::ErrorEstimate<Scalar> estimate_;
  std::optional<Goal> goal_;
  Check check_;
  Point<Scalar> kept_;
  bool sound_ = true, moved_ = true;
};

}  // namespace splitvi::consensus

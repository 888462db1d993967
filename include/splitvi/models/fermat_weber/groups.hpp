#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "splitvi/models/fermat_weber/grouping.hpp"
#include "splitvi/models/fermat_weber/solver.hpp"
#include "splitvi/models/fermat_weber/sphere.hpp"

namespace splitvi::detail::fermat_weber {

/// Solves each group with a copy of one search. Threads share out the small groups, and work together on each
/// large one.
template <class Searcher>
class GroupSolver {
 public:
  using Scalar = typename Searcher::Scalar;
  using Answer = decltype(std::declval<Searcher>().result(Summary{}));

  GroupSolver(const Grouping<Scalar>& groups, const Searcher& search, const Goal& goal)
      : groups_(groups), goal_(goal) {
    team_.use_threads(goal.options().threads);
    const auto workers = static_cast<std::size_t>(std::min<Index>(team_.threads(), groups.count()));
    workers_.assign(workers, Worker{Madm{search, finishing_rule()}});
  }

  template <Observer<Silent> O>
  std::vector<Answer> solve(O& observer) {
    std::vector<Answer> answers(static_cast<std::size_t>(groups_.count()));
    Progress now{.residual = 0, .relative_residual = 0};
    while (now.iterations < groups_.count()) {
      const std::span batch = std::span(answers).subspan(
          static_cast<std::size_t>(now.iterations), static_cast<std::size_t>(batch_size(now.iterations)));
      solve_batch(now.iterations, batch);
      for (const Answer& answer : batch) {
        now.residual = std::max(now.residual, answer.residual);
        now.relative_residual = std::max(now.relative_residual, answer.relative_residual);
      }
      now.iterations += static_cast<Index>(batch.size());
      now.seconds = goal_.seconds();
      stopped_ = stopped_ || notify(observer, Iteration<Silent>{now, {}}) == Signal::stop;
    }
    return answers;
  }

 private:
  struct alignas(64) Worker {
    Madm<Searcher, CurvaturePenalty> madm;
    typename Grouping<Scalar>::Buffer buffer{};
  };

  /// The groups from `first` on that hold about 2^19 numbers, or else one.
  Index batch_size(Index first) const {
    const Index rows = (Index{1} << 19) / groups_.points().b.cols;
    Index last = first + 1;
    while (last < groups_.count() && groups_.start(last + 1) - groups_.start(first) <= rows) ++last;
    return last - first;
  }

  void solve_batch(Index first, std::span<Answer> batch) {
    const auto size = static_cast<Index>(batch.size());
    const Index parts = std::min<Index>(size, 256);
    Options options = goal_.options();
    if (size > 1) options.threads = 1;
    if (stopped_) options.max_iterations = 0;
    team_.for_each(parts, [&](Index part, int thread) {
      for (Index i = part * size / parts; i < (part + 1) * size / parts; ++i) {
        batch[static_cast<std::size_t>(i)] =
            solve_group(first + i, workers_[static_cast<std::size_t>(thread)], options);
      }
    });
  }

  Answer solve_group(Index group, Worker& worker, Options options) const {
    if (std::isfinite(options.time_limit.count())) {
      options.time_limit =
          std::chrono::duration<double>(std::max(0.0, options.time_limit.count() - goal_.seconds()));
    }
    worker.madm.splitting().set_points(groups_.members(group, worker.buffer));
    worker.madm.restart();
    try {
      Answer answer = worker.madm.solve(options);
      if (stopped_ && answer.status == Status::iteration_limit) answer.status = Status::stopped;
      return answer;
    } catch (const std::invalid_argument& mistake) {
      // A bad value is named by its row in the whole table.
      groups_.points().require_values(0, groups_.points().count());
      reject("in group ", group, ", ", mistake.what());
    }
  }

  const Grouping<Scalar>& groups_;
  const Goal& goal_;
  Threads team_;
  std::vector<Worker> workers_;
  bool stopped_ = false;
};

}  // namespace splitvi::detail::fermat_weber

namespace splitvi::fermat_weber {

/// An observer of a grouped solve. It is called between batches of groups, with the groups finished as
/// `iterations` and their worst residuals.
template <class O>
concept GroupObserver = std::invocable<O&, const Progress&>;

/// One facility in `set` for each group, in parallel. `groups` gives the group of each row, numbered from 0
/// without gaps. The time limit covers the whole call, and the other options each group. After a stop or the
/// time limit, the remaining groups get their start with that status.
template <PointRows P, Weights W, RegionFor<P> S, GroupObserver O = Silent>
std::vector<Result<ScalarFor<P>>> solve_groups(const P& points, const W& weights,
                                               std::span<const Index> groups, const S& set,
                                               const Options& options = {}, O&& observer = {}) {
  using namespace detail::fermat_weber;
  const Goal goal{options, default_relative_gap};
  const Grouping grouping{Points<ScalarFor<P>>::of(points, weights), groups};
  // The size that lets the Hessian prove a gap is that of the whole table.
  Settings settings;
  if (points.size() >= settings.second_order_size) settings.second_order_size = 0;
  Search<ScalarFor<P>, Threads> search{{}, settings};
  search.set_region(set);
  return GroupSolver{grouping, search, goal}.solve(observer);
}

template <PointRows P, Weights W, GroupObserver O = Silent>
std::vector<Result<ScalarFor<P>>> solve_groups(const P& points, const W& weights,
                                               std::span<const Index> groups, const Options& options = {},
                                               O&& observer = {}) {
  return solve_groups(points, weights, groups, Region<ScalarFor<P>>{}, options, observer);
}

/// `solve_groups` with the distances of `solve_on_sphere`.
template <PointRows P, Weights W, std::convertible_to<SphereRegion> S, GroupObserver O = Silent>
std::vector<SphereResult> solve_groups_on_sphere(const P& places, const W& weights,
                                                 std::span<const Index> groups, const S& region,
                                                 const Options& options = {}, O&& observer = {}) {
  using namespace detail::fermat_weber;
  const Goal goal{options, default_relative_gap};
  const Grouping grouping{Points<double>::of(places, weights), groups};
  const Table<double>& all = grouping.points().b;
  for (Index row = 0; row < all.rows && all.cols == 2; ++row)
    require_on_sphere(all(row, 0), all(row, 1), "in row ", row);
  return GroupSolver{grouping, SphereSearch<Threads>{{}, region}, goal}.solve(observer);
}

template <PointRows P, Weights W, GroupObserver O = Silent>
std::vector<SphereResult> solve_groups_on_sphere(const P& places, const W& weights,
                                                 std::span<const Index> groups, const Options& options = {},
                                                 O&& observer = {}) {
  return solve_groups_on_sphere(places, weights, groups, SphereRegion{}, options, observer);
}

}  // namespace splitvi::fermat_weber

#pragma once

#include <algorithm>
#include <chrono>
#include <span>
#include <stdexcept>
#include <vector>

#include "splitvi/models/fermat_weber/detail/grouping.hpp"
#include "splitvi/models/fermat_weber/detail/two_phase_splitting.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::detail::fermat_weber {

/// Solves each group with a copy of one splitting. Threads share out the small groups, and work together on
/// each large one.
template <class Model>
class GroupSolver {
 public:
  using Scalar = typename Model::Scalar;
  using Answer = decltype(std::declval<Model>().result(Summary{}));

  GroupSolver(const Grouping<Scalar>& groups, const Model& splitting, const Goal& goal)
      : groups_(groups), goal_(goal) {
    team_.use_threads(goal.options().threads);
    const auto workers = static_cast<std::size_t>(std::min<Index>(team_.threads(), groups.count()));
    workers_.assign(workers, Worker{Madm{splitting, finishing_rule()}});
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
    Madm<Model, CurvaturePenalty> madm;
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
    if (is_finite(options.time_limit.count())) {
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
      groups_.points().require_values(groups_.points().count());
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

#pragma once

#include <algorithm>

#include "splitvi/core/iterate.hpp"
#include "splitvi/parallel/detail/openmp.hpp"
#include "splitvi/parallel/team.hpp"

namespace splitvi {

/// The threads of one process, through OpenMP. It is serial unless some file of the program includes the
/// library with OpenMP.
class Threads : public detail::Alone {
 public:
  /// 0 asks for OpenMP's default.
  void use_threads(int count) { count_ = count; }

  int threads() const {
    if (runtime_ == nullptr) return 1;
    return count_ > 0 ? std::min(count_, most_threads) : runtime_->default_threads();
  }

  /// If parts throw, the exception of the earliest one passes through.
  template <std::invocable<Index, int> Work>
  void for_each(Index parts, Work&& work) const {
    if (const int count = parts > 1 ? static_cast<int>(std::min<Index>(threads(), parts)) : 1; count > 1) {
      const auto call = [&](Index part, int thread) { work(part, thread); };
      const auto task = [](const void* erased, Index part, int thread) {
        (*static_cast<decltype(&call)>(erased))(part, thread);
      };
      runtime_->for_each(parts, count, task, &call);
    } else {
      for (Index part = 0; part < parts; ++part) work(part, 0);
    }
  }

  template <Real Scalar, std::invocable<Index, Tally<Scalar>> Work>
  Tally<Scalar> reduce(Reduction<Scalar>& reduction, Work&& work) const {
    for_each(reduction.parts(), [&](Index part, int /*thread*/) { work(part, reduction.start(part)); });
    reduction.fold();
    return reduction.totals();
  }

 private:
  /// OpenMP ends the process if it cannot start the threads that it is asked for.
  static constexpr int most_threads = 1024;

  const detail::ThreadRuntime* runtime_ = detail::thread_runtime;
  int count_ = 0;
};

/// One thread, whatever the options say.
class Serial : public Threads {
 public:
  Serial() { Threads::use_threads(1); }

  static void use_threads(int /*count*/) {}
};

}  // namespace splitvi

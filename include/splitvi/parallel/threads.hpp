#pragma once

#include <algorithm>
#include <exception>

#include "splitvi/core/iterate.hpp"
#include "splitvi/parallel/team.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace splitvi {

/// The threads of one process, through OpenMP. In a program built without OpenMP it is serial.
class Threads : public detail::Alone {
 public:
  /// 0 asks for OpenMP's default.
  void use_threads(int count) { count_ = count; }

  int threads() const {
#ifdef _OPENMP
    return count_ > 0 ? std::min(count_, most_threads) : omp_get_max_threads();
#else
    return 1;
#endif
  }

  /// If parts throw, the exception of the earliest one passes through.
  template <std::invocable<Index, int> Work>
  void for_each(Index parts, Work&& work) const {
#ifdef _OPENMP
    if (const int count = static_cast<int>(std::min<Index>(threads(), parts)); count > 1) {
      std::exception_ptr failure;
      Index failed_part = parts;
#pragma omp parallel for schedule(dynamic) num_threads(count)
      for (Index part = 0; part < parts; ++part) {
        try {
          work(part, omp_get_thread_num());
        } catch (...) {
#pragma omp critical(splitvi_failure)
          if (part < failed_part) {
            failed_part = part;
            failure = std::current_exception();
          }
        }
      }
      if (failure) std::rethrow_exception(failure);
      return;
    }
#endif
    for (Index part = 0; part < parts; ++part) work(part, 0);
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

  int count_ = 0;
};

/// One thread, whatever the options say.
class Serial : public Threads {
 public:
  Serial() { Threads::use_threads(1); }

  static void use_threads(int /*count*/) {}
};

}  // namespace splitvi

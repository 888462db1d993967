// The only code that depends on whether a file is compiled with OpenMP. Such a file announces OpenMP's loop
// when the program starts, so every other function has one definition, whatever the order of linking.
#pragma once

#include <atomic>
#include <exception>

#include "splitvi/core/types.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace splitvi::detail {

struct ThreadRuntime {
  using Task = void (*)(const void* work, Index part, int thread);

  int (*default_threads)();
  /// Calls `task` for each part. If parts throw, the exception of the earliest one passes through.
  void (*for_each)(Index parts, int threads, Task task, const void* work);
};

/// Null unless some file of the program includes this header with OpenMP.
inline constinit std::atomic<const ThreadRuntime*> thread_runtime = nullptr;

#ifdef _OPENMP
class OpenMpRuntime : ThreadRuntime {
 public:
  OpenMpRuntime() : ThreadRuntime{[] { return omp_get_max_threads(); }, run} { thread_runtime = this; }

  /// A shared library may be unloaded while the program goes on.
  ~OpenMpRuntime() {
    const ThreadRuntime* own = this;
    thread_runtime.compare_exchange_strong(own, nullptr);
  }

 private:
  static void run(Index parts, int threads, Task task, const void* work) {
    std::exception_ptr failure;
    Index failed_part = parts;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (Index part = 0; part < parts; ++part) {
      try {
        task(work, part, omp_get_thread_num());
      } catch (...) {
#pragma omp critical(splitvi_failure)
        if (part < failed_part) {
          failed_part = part;
          failure = std::current_exception();
        }
      }
    }
    if (failure) std::rethrow_exception(failure);
  }
};

inline const OpenMpRuntime openmp_runtime;
#endif

}  // namespace splitvi::detail

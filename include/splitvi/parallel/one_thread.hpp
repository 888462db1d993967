#pragma once

#ifdef _OPENMP
#include <omp.h>
#endif

namespace splitvi::detail {

/// Keeps Eigen's dense products on the calling thread while it lives. Their blocking, and so their rounding,
/// would otherwise depend on the number of threads.
class OneThread {
 public:
  OneThread() { set(1); }
  OneThread(const OneThread&) = delete;
  OneThread& operator=(const OneThread&) = delete;
  ~OneThread() { set(before_); }

 private:
#ifdef _OPENMP
  static void set(int count) { omp_set_num_threads(count); }
  int before_ = omp_get_max_threads();
#else
  static void set(int /*count*/) {}
  int before_ = 1;
#endif
};

}  // namespace splitvi::detail

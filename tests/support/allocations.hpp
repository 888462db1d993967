// Replaces operator new, so one translation unit of a program may include it.
#pragma once

#include <atomic>
#include <cstdlib>
#include <new>

#include "splitvi/core/result.hpp"

inline std::atomic<long> calls_of_new = 0;

/// An observer for the iterations after `first`, up to `last`. Eigen aborts if it allocates in them, and all
/// other allocations are counted.
struct AllocationWatch {
  splitvi::Index first = 0, last = 0;
  long at_start = 0, in_iterations = 0;

  void operator()(const splitvi::Progress& progress) {
    if (progress.iterations <= first) at_start = calls_of_new;
    in_iterations = calls_of_new - at_start;
    Eigen::internal::set_is_malloc_allowed(progress.iterations < first || progress.iterations >= last);
  }
};

// NOLINTBEGIN(misc-definitions-in-headers): a replacement may not be inline.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++calls_of_new;
  return std::malloc(size > 0 ? size : 1);
}

void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}

EIGEN_DONT_INLINE void operator delete(void* memory) noexcept { std::free(memory); }
EIGEN_DONT_INLINE void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
// NOLINTEND(misc-definitions-in-headers)

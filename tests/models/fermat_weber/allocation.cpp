#include "support.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

#include "splitvi/sets/ball.hpp"

namespace {

std::atomic<long> calls_of_new = 0;

/// An observer under which Eigen aborts on an allocation from iteration 1 on, and that counts all others.
struct AllocationWatch {
  long at_start = 0, in_iterations = 0;
  Index last = 0;

  void operator()(const vi::Progress& progress) {
    if (progress.iterations == 0) at_start = calls_of_new;
    in_iterations = calls_of_new - at_start;
    Eigen::internal::set_is_malloc_allowed(progress.iterations == last);
  }
};

}  // namespace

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

TEST_CASE("no iteration allocates once the workspace exists") {
  const Index n = GENERATE(2, 7, 40), warm_start_iterations = GENERATE(1, 300);
  const Instance problem = make_instance(Family::clusters, 1500, n, 1);
  fw::Solver solver{problem.points, problem.weights, {warm_start_iterations}};
  if (GENERATE(false, true)) solver.confine(vi::Ball{VectorXd::Constant(n, 2), 1.0});
  const vi::Options options{.max_iterations = 20};
  AllocationWatch watch{.last = solver.solve(options).iterations};

  solver.update_points(problem.points, problem.weights);
  CHECK(solver.solve(options, watch).iterations == watch.last);
  CHECK(watch.last > 0);
  CHECK(watch.in_iterations == 0);
}

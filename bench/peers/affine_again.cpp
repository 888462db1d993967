// Prints the seconds of a cold solve with its set-up, and of a second solve after each entry of q has changed
// by up to 1%: affine_again FOLDER. Each is the median over some changes.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <vector>

#include "splitvi/models/affine.hpp"
#include "tools/affine_vi/input/to_eigen.hpp"

namespace {

using Clock = std::chrono::steady_clock;

double median(std::vector<Clock::duration> times) {
  std::ranges::sort(times);
  return std::chrono::duration<double>(times[times.size() / 2]).count();
}

}  // namespace

int main(int argc, char** argv) {
  using namespace support::affine;
  if (argc != 2) return 2;
  const Problem problem = read_problem(survey_folder(argv[1], "", UnknownFiles::refused));
  const auto M = to_sparse(problem.M), A = to_sparse(problem.A);
  const Eigen::VectorXd q = to_vector(problem.q), l = to_vector(problem.l), u = to_vector(problem.u);
  splitvi::detail::Random random(1);
  std::vector<Clock::duration> cold, warm;
  for (int change = 0; change < 21; ++change) {
    const Eigen::VectorXd next = q.cwiseProduct(random.uniform_vector(q.size(), 0.99, 1.01));
    const auto start = Clock::now();
    splitvi::affine::Solver solver{M, q, A, l, u};
    if (solver.solve().status != splitvi::Status::solved) return 1;
    const auto middle = Clock::now();
    solver.update_q(next);
    if (solver.solve().status != splitvi::Status::solved) return 1;
    warm.push_back(Clock::now() - middle);
    cold.push_back(middle - start);
  }
  std::cout << median(cold) << ' ' << median(warm) << '\n';
}

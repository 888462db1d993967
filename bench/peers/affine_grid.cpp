// Times affine::solve_complementarity beside the LCP solvers of Siconos, on diffusion with a drift over a
// square grid: affine_grid [SIDE...]. Set OPENBLAS_NUM_THREADS=1 for one thread.
//
// Every answer must meet its signs and its gap to 1e-6 in the norm, computed here. Each peer runs at the
// loosest power of ten of its tolerance that passes. Each run is a process of its own, which has a time limit
// and a peak memory.
#include <LinearComplementarityProblem.h>
#include <NonSmoothDrivers.h>
#include <NumericsMatrix.h>
#include <SolverOptions.h>
#include <lcp_cst.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

#include "splitvi/models/affine.hpp"

namespace {

using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;

constexpr double accuracy = 1e-6;

constexpr int largest_dense_side = 50;

/// The five-point Laplacian plus a central difference, under a load that changes sign.
struct Grid {
  Sparse M;
  VectorXd q;

  Grid(int side, double drift) : M(long{side} * side, long{side} * side), q(M.rows()) {
    std::vector<Eigen::Triplet<double>> entries;
    for (int i = 0; i < q.size(); ++i) {
      const int row = i / side, column = i % side;
      q(i) = std::sin(7.0 * row / side) * std::cos(9.0 * column / side) * 50 / side;
      entries.emplace_back(i, i, 4);
      for (const int j : {column + 1 < side ? i + 1 : -1, row + 1 < side ? i + side : -1}) {
        if (j < 0) continue;
        entries.emplace_back(i, j, -1 + drift);
        entries.emplace_back(j, i, -1 - drift);
      }
    }
    M.setFromTriplets(entries.begin(), entries.end());
  }

  /// In seconds, for one run.
  unsigned time_limit() const { return std::max(5U, static_cast<unsigned>(q.size() / 2000)); }

  /// With the multipliers max(0, Mx + q), which are the best for any x.
  bool solved_by(const VectorXd& x) const {
    const auto size = [](const VectorXd& v) { return v.lpNorm<Eigen::Infinity>(); };
    const VectorXd Mx = M * x, w = Mx + q;
    return x.allFinite() && -x.minCoeff() <= accuracy * (1 + size(x)) &&
           -w.minCoeff() <= accuracy * (1 + std::max({size(Mx), size(q), w.maxCoeff()})) &&
           std::abs(x.dot(w)) <= accuracy * (1 + std::max(std::abs(x.dot(Mx)), std::abs(x.dot(q))));
  }
};

using Solve = std::function<VectorXd(double tolerance)>;

Solve ours(const Grid& grid) {
  return [&](double) { return splitvi::affine::solve_complementarity(grid.M, grid.q).x; };
}

/// The matrix lives until its process ends.
Solve siconos(const Grid& grid, int method, NM_types storage) {
  const auto size = static_cast<int>(grid.q.size());
  NumericsMatrix* M = NM_create(storage, size, size);
  if (storage == NM_SPARSE) NM_triplet_alloc(M, grid.M.nonZeros());
  for (int j = 0; j < size; ++j) {
    for (Sparse::InnerIterator it(grid.M, j); it; ++it)
      NM_entry(M, static_cast<int>(it.row()), j, it.value());
  }
  return [=, &grid](double tolerance) {
    VectorXd q = grid.q, x = VectorXd::Zero(size), w = x;
    LinearComplementarityProblem problem{size, M, q.data()};
    SolverOptions* options = solver_options_create(method);
    options->iparam[SICONOS_IPARAM_MAX_ITER] = 100'000'000;
    options->dparam[SICONOS_DPARAM_TOL] = tolerance;
    linearComplementarity_driver(&problem, x.data(), w.data(), options);
    solver_options_delete(options);
    return x;
  };
}

/// Prints the time and the memory of the first run that passes.
bool run_until_solved(const Grid& grid, const Solve& solve) {
  for (int digits = 4; digits <= 12; ++digits) {
    alarm(grid.time_limit());
    const auto start = std::chrono::steady_clock::now();
    const VectorXd x = solve(std::pow(10, -digits));
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    if (!x.allFinite()) return false;
    if (!grid.solved_by(x)) continue;
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%9.4f s %6ld MiB\n", elapsed.count(), usage.ru_maxrss / 1024);
    return std::fflush(stdout) == 0;
  }
  return false;
}

void report(const char* name, const Grid& grid, const std::function<Solve()>& set_up) {
  std::printf("  %-30s", name);
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) _exit(run_until_solved(grid, set_up()) ? 0 : 1);
  int status = -1;
  if (child > 0) waitpid(child, &status, 0);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
    std::printf("  over %u s\n", grid.time_limit());
  } else if (status != 0) {
    std::printf("  failed\n");
  }
}

void compare(int side, double drift) {
  const Grid grid(side, drift);
  std::printf("%d variables, drift %g\n", side * side, drift);
  const auto peer = [&](const char* name, int method, NM_types storage) {
    if (storage == NM_DENSE && side > largest_dense_side) return;
    report(name, grid, [&] { return siconos(grid, method, storage); });
  };
  report("splitvi", grid, [&] { return ours(grid); });
  peer("Lemke", SICONOS_LCP_LEMKE, NM_DENSE);
  peer("Newton, minimum", SICONOS_LCP_NEWTONMIN, NM_DENSE);
  peer("Newton, Fischer-Burmeister", SICONOS_LCP_NEWTON_FB_FBLSA, NM_DENSE);
  peer("Gauss-Seidel", SICONOS_LCP_PGS, NM_DENSE);
  peer("Gauss-Seidel, sparse", SICONOS_LCP_PGS, NM_SPARSE);
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> sides(argv + 1, argv + argc);
  if (sides.empty()) sides = {"10", "30", "100", "317"};
  for (const std::string& side : sides) {
    // Up to a drift of 1, M has no positive entry off its diagonal, which suits Gauss-Seidel.
    for (const double drift : {0.3, 3.0}) compare(std::stoi(side), drift);
  }
}

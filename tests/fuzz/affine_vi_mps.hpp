#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>

#include "tools/affine_vi/input/mps.hpp"

/// Reads the bytes as an MPS file. The problem must be one that the solver takes, but for its convexity.
inline void fuzz_affine_vi_mps(std::string_view bytes) {
  using namespace support::affine;
  Problem problem;
  try {
    auto lines = support::LineReader::from_memory(bytes, "fuzz", 1 + bytes.size() % 64);
    problem = read_mps(lines);
  } catch (const support::InputError&) {
    return;
  }
  const auto require = [](bool holds, const char* fault) {
    if (!holds) throw std::logic_error(fault);
  };
  const auto& [M, A] = std::tie(problem.M, problem.A);
  require(M.rows > 0 && M.columns == M.rows && A.columns == M.rows, "the matrices do not fit");
  require(std::ssize(problem.q) == M.rows && std::ssize(problem.names) == M.rows, "a variable is incomplete");
  require(std::ssize(problem.l) == A.rows && std::ssize(problem.u) == A.rows, "a row is incomplete");
  for (const MarketMatrix* matrix : {&M, &A}) {
    for (const auto& [i, j, value] : matrix->entries) {
      require(i >= 0 && i < matrix->rows && j >= 0 && j < matrix->columns && std::isfinite(value),
              "a bad entry");
    }
  }
  for (const auto& [i, j, value] : M.entries) {
    require(std::count(M.entries.begin(), M.entries.end(), Entry{j, i, value}) == 1, "M is not symmetric");
  }
  for (const double cost : problem.q) require(std::isfinite(cost), "a bad cost");
  require(std::isfinite(problem.constant), "a bad constant");
  for (std::size_t i = 0; i < problem.l.size(); ++i) {
    require(problem.l[i] <= problem.u[i] && problem.l[i] < 1e19 && problem.u[i] > -1e19, "a bad bound");
  }
}

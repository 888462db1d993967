#pragma once

#include <string>
#include <vector>

#include "tools/affine_vi/input/matrix_market.hpp"

namespace support::affine {

/// Find x with l ≤ Ax ≤ u and (x' − x)ᵀ(Mx + q) ≥ 0 for all such x'. The sizes agree.
struct Problem {
  std::string title{};
  MarketMatrix M{}, A{};
  std::vector<double> q{}, l{}, u{};
};

/// The paths of M, q, A, l and u in a folder.
std::vector<std::string> problem_files(const std::string& folder);

/// With only M and q, it is the complementarity problem: A = I, l = 0, u = ∞.
Problem read_problem(const std::string& folder);

/// Three firms that sell rival goods and share one pipeline. Its solution is x = (4, 3, 0).
Problem built_in_problem();

}  // namespace support::affine

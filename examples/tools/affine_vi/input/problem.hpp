#pragma once

#include <string>
#include <vector>

#include "tools/affine_vi/input/folder.hpp"
#include "tools/affine_vi/input/matrix_market.hpp"

namespace support::affine {

/// Find x with l ≤ Ax ≤ u and (x' − x)ᵀ(Mx + q) ≥ 0 for all such x'. The sizes agree.
struct Problem {
  std::string title{};
  MarketMatrix M{}, A{};
  std::vector<double> q{}, l{}, u{};
  bool has_hessian = false;  ///< M was given as the symmetric matrix of a quadratic program.
  /// The objective of a program is xᵀMx/2 + qᵀx + `constant`, or the negative of that if the file
  /// `maximises`.
  double constant = 0;
  bool maximises = false;
  std::vector<std::string> names{};  ///< Of the variables, if the file has any.
  std::vector<std::string> notes{};  ///< For the user: what was read by a convention, or not used.
};

/// With only M and q, it is the complementarity problem: A = I, l = 0, u = ∞. The bounds lb ≤ x ≤ ub become
/// the last rows.
Problem read_problem(Folder folder);

/// Three firms that sell rival goods and share one pipeline. Its solution is x = (4, 3, 0).
Problem built_in_problem();

}  // namespace support::affine

#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi::detail {

/// A sum with the sizes of its terms. Their ratio is the componentwise backward error of the equation
/// "sum = 0" (Oettli and Prager), which no change of units moves.
template <Real Scalar>
struct TermSum {
  Wide<Scalar> value = 0, size = 0;

  void add(Wide<Scalar> term) {
    value += term;
    size += std::abs(term);
  }

  /// Adds the product of column j with `sign`·v.
  void add_column(const Eigen::SparseMatrix<Scalar>& matrix, Index j, const Scalar* v, Scalar sign = 1) {
    const int* rows = matrix.innerIndexPtr();
    const Scalar* values = matrix.valuePtr();
    TermSum column;
    for (int p = matrix.outerIndexPtr()[j]; p < matrix.outerIndexPtr()[j + 1]; ++p) {
      column.add(Wide<Scalar>{values[p]} * v[rows[p]]);
    }
    value += sign * column.value;
    size += column.size;
  }

  bool cancels_within(Scalar tolerance) const { return std::abs(value) <= tolerance * size; }
};

}  // namespace splitvi::detail

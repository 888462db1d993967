#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// LU with partial pivoting, by panels. Eigen's own cannot be interrupted, and a large one would overrun a
/// time limit by seconds.
template <Real Scalar>
class DenseLu {
 public:
  /// The matrix to be factorised, and then its factors.
  ColumnMajorMatrix<Scalar> matrix;

  /// Returns false if `interrupted()` turned true between two panels.
  template <std::predicate Interrupted>
  bool factorise(const Interrupted& interrupted) {
    const Index order = matrix.rows();
    pivots_.resize(order);
    strips_.resize(strip_rows, panel_width * (order / strip_rows));
    for (Index start = 0; start < order; start += panel_width) {
      if (start > 0 && interrupted()) return false;
      const Index end = std::min(start + panel_width, order);
      factorise_panel(start, end);
      if (end < order) update_rest(start, end);
    }
    return true;
  }

  void solve_in_place(Vector<Scalar>& x) const {
    const Index order = x.size();
    for (Index start = 0; start < order; start += panel_width) {
      const Index end = std::min(start + panel_width, order);
      for (Index j = start; j < end; ++j) std::swap(x(j), x(pivots_(j)));
      for (Index j = start; j < end; ++j) subtract(x(j), j, j + 1, order, x.data());
    }
    for (Index j = order - 1; j >= 0; --j) subtract(x(j) /= matrix(j, j), j, 0, j, x.data());
  }

 private:
  static constexpr Index panel_width = 48, strip_rows = Strip<Scalar>::SizeAtCompileTime, tile_columns = 4;

  /// target[first, last) −= factor·column.
  void subtract(Scalar factor, Index column, Index first, Index last, Scalar* target) const {
    add_multiple(target + first, -factor, &matrix(0, column) + first, last - first);
  }

  /// Rows are exchanged only from the panel rightward, so a solve applies the exchanges panel by panel.
  void factorise_panel(Index start, Index end) {
    const Index order = matrix.rows();
    for (Index j = start; j < end; ++j) {
      Index pivot = j;
      for (Index i = j; i < order; ++i)
        pivot = std::abs(matrix(i, j)) > std::abs(matrix(pivot, j)) ? i : pivot;
      pivots_(j) = pivot;
      for (Index k = start; k < end; ++k) std::swap(matrix(j, k), matrix(pivot, k));
      for (Index i = j + 1; i < order; ++i) matrix(i, j) /= matrix(j, j);
      for (Index k = j + 1; k < end; ++k) subtract(matrix(j, k), j, j + 1, order, &matrix(0, k));
    }
  }

  void update_rest(Index start, Index end) {
    const Index order = matrix.rows(), strips = (order - end) / strip_rows;
    for (Index strip = 0; strip < strips; ++strip) {
      for (Index j = 0; j < panel_width; ++j) {
        std::copy_n(&matrix(end + strip * strip_rows, start + j), strip_rows,
                    &strips_(0, strip * panel_width + j));
      }
    }
    for (Index first = end; first < order; first += tile_columns) {
      const bool whole = first + tile_columns <= order;
      for (Index k = first; k < std::min(first + tile_columns, order); ++k) {
        for (Index j = start; j < end; ++j) std::swap(matrix(j, k), matrix(pivots_(j), k));
        for (Index j = start; j < end; ++j) {
          subtract(matrix(j, k), j, j + 1, end, &matrix(0, k));
          subtract(matrix(j, k), j, whole ? end + strips * strip_rows : end, order, &matrix(0, k));
        }
      }
      for (Index strip = 0; strip < strips && whole; ++strip) update_tile(start, strip, first);
    }
  }

  /// The sums of a tile stay in registers.
  void update_tile(Index start, Index strip, Index column) {
    Strip<Scalar> a = Strip<Scalar>::Zero(), b = a, c = a, d = a;
    for (Index j = 0; j < panel_width; ++j) {
      const Strip<Scalar> left(&strips_(0, strip * panel_width + j));
      a += left * matrix(start + j, column);
      b += left * matrix(start + j, column + 1);
      c += left * matrix(start + j, column + 2);
      d += left * matrix(start + j, column + 3);
    }
    const Index row = start + panel_width + strip * strip_rows;
    for (const auto* sum : {&a, &b, &c, &d}) Strip<Scalar>::Map(&matrix(row, column++)) -= *sum;
  }

  Eigen::Matrix<Index, Eigen::Dynamic, 1> pivots_;
  /// The panel below its diagonal block, in the order in which `update_tile` reads it.
  ColumnMajorMatrix<Scalar> strips_;
};

}  // namespace splitvi::detail

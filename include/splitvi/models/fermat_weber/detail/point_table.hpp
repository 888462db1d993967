#pragma once

#include <algorithm>
#include <array>

#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/detail/require.hpp"
#include "splitvi/models/fermat_weber/detail/table.hpp"
#include "splitvi/models/fermat_weber/points.hpp"

namespace splitvi::detail::fermat_weber {

using namespace splitvi::fermat_weber;

/// The most rows that a kernel takes at once. They amortise its final sums, and are few enough for a sum in
/// `float`.
inline constexpr Index longest_run = 1024;

template <Real Scalar>
struct Kernels;

/// The points b_i and their weights a_i, as the user gave them, and the kernels that can read them.
template <Real Scalar>
struct Points {
  Table<Scalar> b{}, a{};
  bool weighted = false;
  const Kernels<Scalar>* kernels = nullptr;

  static constexpr auto ones_then_zeros = [] {
    std::array<Scalar, longest_run + simd::most_lanes> values{};
    std::fill_n(values.begin(), longest_run, 1);
    return values;
  }();

  Index count() const { return b.rows; }
  Scalar weight(Index row) const { return weighted ? a(row) : 1; }

  /// As `Table::column`, for at most `longest_run` rows.
  const Scalar* weights(Index first, Index rows, Scalar* buffer) const {
    if (weighted) return a.column(0, first, rows, buffer);
    return ones_then_zeros.data() + longest_run - rows;
  }

  /// The coordinates of a point lie side by side, and are enough to fill a vector register.
  bool by_rows() const { return b.col_stride == 1 && b.row_stride >= b.cols && b.cols >= 4; }

  Points slice(Index first, Index rows) const {
    return {b.slice(first, rows), weighted ? a.slice(first, rows) : Table<Scalar>{}, weighted, kernels};
  }

  void require_shape() const {
    if (count() > 0 && b.cols == 0) reject("points has no columns, but must have one for each coordinate");
    if (!weighted) return;
    if (a.rows > 1 && a.cols > 1)
      reject("weights is a ", a.rows, " by ", a.cols, " matrix, but must be a vector");
    require_size("weights", a.rows * a.cols, count());
  }

  /// Names the first bad value before row `end`, if there is one.
  void require_values(Index end) const {
    for (Index i = 0; i < end; ++i) {
      for (Index k = 0; k < b.cols; ++k) {
        if (is_finite(b(i, k))) continue;
        reject("the coordinate in row ", i, ", column ", k, " is ", b(i, k), ", but must be finite");
      }
      if (is_finite(weight(i)) && weight(i) >= 0) continue;
      reject("the weight in row ", i, " is ", weight(i), ", but must be finite and at least 0");
    }
  }
};

}  // namespace splitvi::detail::fermat_weber

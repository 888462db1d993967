// The columns or rows that a kernel for many coordinates reads side by side.
#pragma once

#include "splitvi/models/fermat_weber/detail/kernels/arguments.hpp"

namespace splitvi::detail::fermat_weber {

/// A bundle of columns or rows of a run, and how far ahead of each to prefetch.
template <Real Element>
struct Bundle {
  const Element* b[bundle];
  Index ahead;
};

/// Once for each cache line, for the two members from `first` on.
template <Real Element>
SPLITVI_INLINE void prefetch_pair(const Bundle<Element>& members, Index first, Index i) {
  if (i % (simd::cache_line / Index{sizeof(Element)}) != 0) return;
  simd::prefetch(members.b[first] + i, members.ahead);
  simd::prefetch(members.b[first + 1] + i, members.ahead);
}

/// The columns from `k` on. Those past the last repeat the first, and their sums are not used.
template <Real Element, Real Scalar>
EIGEN_DONT_INLINE Bundle<Element> open_columns(const Table<Scalar>& table, const WeightedRun<Scalar>& run,
                                               Index k, Index ahead, Element* buffer) {
  Bundle<Element> columns{{}, ahead};
  SPLITVI_UNROLL
  for (Index j = 0; j < bundle; ++j) {
    columns.b[j] = j == 0 || k + j < table.cols
                       ? table.column(k + j, run.first, run.count, buffer + j * longest_wide_run)
                       : columns.b[0];
  }
  return columns;
}

/// The rows from row `i` of a run on. Those past its end repeat the last, with the weight zero.
template <Real Element, Real Scalar>
SPLITVI_INLINE Bundle<Element> open_rows(const Table<Scalar>& table, const WeightedRun<Scalar>& run, Index i,
                                         Index rows_ahead) {
  Bundle<Element> rows{{table.template at<Element>(run.first + i)}, rows_ahead * table.row_stride};
  SPLITVI_UNROLL
  for (Index j = 1; j < bundle; ++j) rows.b[j] = rows.b[j - 1] + (i + j < run.count ? table.row_stride : 0);
  return rows;
}

}  // namespace splitvi::detail::fermat_weber

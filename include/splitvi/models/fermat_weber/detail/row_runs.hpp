// How a pass hands rows to its kernel: in runs that stay in the cache, and in whole packs.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>

#include "splitvi/core/random.hpp"
#include "splitvi/models/fermat_weber/detail/point_table.hpp"

namespace splitvi::detail::fermat_weber {

/// The most rows of a run for points of many coordinates, which are read twice. It is one page of a column.
inline constexpr Index longest_wide_run = 512;
/// This many numbers stay in the second cache between two readings.
inline constexpr Index cached_numbers = 16384;
/// How many numbers ahead a kernel asks for its input, to cover the latency of the memory.
inline constexpr Index prefetch_distance = 512;
inline constexpr Index most_narrow_dimension = 3;

/// A point is held in registers, and a pass sums the whole Hessian.
inline bool is_narrow(Index dimension) { return dimension >= 2 && dimension <= most_narrow_dimension; }

/// The rows of a sample come in runs. Long ones are read twice as fast, but a sample needs many to be fair.
inline Index sample_run_for(Index sample_rows) {
  constexpr Index short_run = 64, long_run = 256, enough_runs = 256;
  return sample_rows >= enough_runs * long_run ? long_run : short_run;
}

/// Calls `visit(first, count)` for runs of at most `most` rows from `begin` to `end`. With a `stride` over 1
/// they are a stratified sample: one run out of every `stride`, chosen by a hash so that no period of the
/// input can match it.
template <Real Scalar, std::invocable<Index, Index> Visit>
void for_each_run(const Points<Scalar>& points, Index begin, Index end, Index stride, Index most,
                  const Visit& visit) {
  const Index sample_run = stride == 1 ? 0 : sample_run_for(points.count() / stride);
  const auto chosen = [=](Index stratum) {
    const std::uint64_t draw =
        (scrambled(static_cast<std::uint64_t>(stratum)) >> 32U) * std::uint64_t(stride);
    return (stratum * stride + static_cast<Index>(draw >> 32U)) * sample_run;
  };
  const auto visit_all = [&](Index first, Index last) {
    for (; first < last; first += most) visit(first, std::min(most, last - first));
  };
  Index stratum = stride == 1 ? 0 : begin / (stride * sample_run);
  for (Index first = stride == 1 ? begin : chosen(stratum), next = 0; first < end; first = next) {
    next = stride == 1 ? end : chosen(++stratum);
    if (next < end && points.b.cols <= most_narrow_dimension) {
      points.b.prefetch(next, sample_run);
      if (points.weighted) points.a.prefetch(next, sample_run);
    }
    if (first >= begin) visit_all(first, stride == 1 ? end : std::min(first + sample_run, end));
  }
}

/// Consecutive rows, with their unscaled weights `padded` with zeros.
template <Real Scalar>
struct WeightedRun {
  Index first, count;
  const Scalar* a;
};

/// Calls `visit(run)` for the whole packs of some rows, which can be read in place, and then for the rest.
template <Real Scalar, std::invocable<const WeightedRun<Scalar>&> Visit>
void split_run(const Points<Scalar>& points, Index first, Index count, const Visit& visit) {
  Scalar buffer[longest_run];
  const Index whole = count - count % simd::most_lanes;
  for (const auto& [start, rows] : {std::pair{first, whole}, {first + whole, count - whole}}) {
    if (rows > 0) visit({start, rows, points.weights(start, rows, buffer)});
  }
}

/// Rows of few coordinates, `padded` with zeros.
template <Real Scalar>
struct NarrowBlock {
  const Scalar* b;
  Index col_stride;  ///< Unless `interleaved`.
  bool interleaved;
  const Scalar* a;  ///< Null if every weight is 1.
  Index count;
};

/// A run of points of few coordinates as two blocks: its whole packs, in place if their layout and type
/// allow, and a copy of the rest.
template <Real Scalar>
class NarrowRun {
 public:
  NarrowRun(const Points<Scalar>& points, Index first_row, Index count) : first(first_row) {
    const Table<Scalar>& b = points.b;
    const Index rest = count % simd::most_lanes, whole = count - rest;
    const Scalar* a = points.weighted ? points.a.column(0, first, whole, weights_) : nullptr;
    blocks[0] = {coordinates_, whole, b.interleaved(), a, whole};
    if (!b.holds_floats && (b.row_stride == 1 || b.interleaved())) {
      blocks[0].b = b.at(first);
      blocks[0].col_stride = b.col_stride;
    } else if (b.interleaved()) {
      points.kernels->widen_floats(b.template at<float>(first), whole * b.cols, coordinates_);
    } else if (b.row_stride == 1) {
      for (Index k = 0; k < b.cols; ++k)
        points.kernels->widen_floats(b.template at<float>(first, k), whole, coordinates_ + k * whole);
    } else {
      for (Index k = 0; k < b.cols; ++k) b.copy_numbers(first, k, whole, coordinates_ + k * whole);
    }

    blocks[1] = {};
    if (rest == 0) return;
    Scalar* copy = coordinates_ + whole * b.cols;
    for (Index k = 0; k < b.cols; ++k) b.copy_numbers(first + whole, k, rest, copy + k * simd::most_lanes);
    blocks[1] = {copy, simd::most_lanes, false, points.weights(first + whole, rest, weights_ + whole), rest};
  }

  NarrowRun(const NarrowRun&) = delete;
  NarrowRun& operator=(const NarrowRun&) = delete;

  Index first;
  std::array<NarrowBlock<Scalar>, 2> blocks;

 private:
  alignas(simd::cache_line) Scalar coordinates_[most_narrow_dimension * longest_run];
  alignas(simd::cache_line) Scalar weights_[longest_run];
};

}  // namespace splitvi::detail::fermat_weber

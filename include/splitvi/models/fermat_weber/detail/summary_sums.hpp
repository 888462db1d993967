#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/models/fermat_weber/detail/lanes.hpp"
#include "splitvi/models/fermat_weber/detail/point_table.hpp"
#include "splitvi/parallel/reduction.hpp"

namespace splitvi::detail::fermat_weber {

/// The unscaled weights from row `first` on, and zeros from row `last` on.
template <Real Scalar>
EIGEN_ALWAYS_INLINE Lanes<Scalar> weights_of(const Points<Scalar>& points, Index first, Index last) {
  return points.weighted ? Lanes<Scalar>::load(points.a.at(first), points.a.row_stride, last - first)
                         : Lanes<Scalar>::ones(last - first);
}

template <Real Scalar>
bool finite_sums(const Tally<Scalar>& tally) {
  bool finite = true;
  for (Index k = 0; k < tally.sums.size(); ++k) finite &= std::isfinite(tally.sums(k));
  return finite;
}

/// The first look at some rows, which also checks them. The sums are Σ a_i b_i and the scalars below. The
/// maxima are those of b and −b over the points of positive weight, and the scalars below.
template <Real Scalar>
class SummarySums {
 public:
  enum : Index { weight, live_points, parts };
  enum : Index { heaviest, lightest, additions, spare, scalar_maxima };

  static void add_rows(const Points<Scalar>& points, Index first, Index last, Tally<Scalar>& tally) {
    const Index n = points.b.cols;
    Row total = 0, live = 0, high = 0, low = 0, light = infinity<Scalar>;
    for (Index i = first; points.weighted && i < last; i += Row::size) {
      const Row a = weights_of(points, i, last);
      total = total + a;
      live = live + where_less(0, a, 1);
      high = greater(high, a);
      low = lesser(low, a);
      light = lesser(light, a + infinite_unless_live(a));
    }
    const auto rows = Scalar(last - first);
    tally.sums(n + weight) = points.weighted ? total.sum() : rows;
    tally.sums(n + live_points) = points.weighted ? live.sum() : rows;
    tally.sums(n + parts) = 1;
    tally.maxima(2 * n + heaviest) = points.weighted ? high.largest() : 1;
    tally.maxima(2 * n + lightest) = points.weighted ? -light.smallest() : -1;
    tally.maxima(2 * n + additions) = 4 * rows / Row::size + Row::size;
    if (points.by_rows()) {
      by_rows(points, first, last, tally);
    } else {
      by_columns(points, first, last, tally.sums(n + live_points) == rows, tally);
    }
    if (low.smallest() < 0 || !finite_sums(tally)) points.require_values(first, last);
  }

 private:
  using Row = Lanes<Scalar>;

  /// 0 for a positive weight, and infinity for any other.
  static EIGEN_ALWAYS_INLINE Row infinite_unless_live(const Row& a) {
    return where_less(where_less(0, a, 1), 1, infinity<Scalar>);
  }

  /// Interleaved columns are read a stretch at a time, while it is in the cache.
  static void by_columns(const Points<Scalar>& points, Index first, Index last, bool all_live,
                         Tally<Scalar>& tally) {
    const Table<Scalar>& table = points.b;
    const Index n = table.cols, stretch = table.row_stride == 1 ? last - first : 1024;
    for (Index top = first; top < last; top += stretch) {
      const Index bottom = std::min(top + stretch, last);
      for (Index k = 0; k < n; ++k) {
        // What will be read a little later lies further down a long column, or else in a later one.
        const Index down = table.row_stride == 1 && stretch < 2048 ? 0 : 1024;
        const Index later = down > 0 ? k : std::min(k + 4, n - 1);
        Row moment = 0, high = -infinity<Scalar>, low = infinity<Scalar>;
        for (Index i = top; i < bottom; i += Row::size) {
          const Row a = weights_of(points, i, bottom),
                    b = Row::load(table.at(i, k), table.row_stride, bottom - i);
          if (i + down + 2 * Row::size <= table.rows) {
            Row::prefetch(table.row_stride == 1 ? table.at(i + down, later)
                                                : table.at(i + down) + k % 2 * Row::size);
          }
          moment = mul_add(a, b, moment);
          if (all_live && i + Row::size <= bottom) {
            high = greater(high, b);
            low = lesser(low, b);
          } else {
            const Row ignored = infinite_unless_live(a);
            high = greater(high, b - ignored);
            low = lesser(low, b + ignored);
          }
        }
        tally.sums(k) += moment.sum();
        tally.maxima(k) = std::max(tally.maxima(k), high.largest());
        tally.maxima(n + k) = std::max(tally.maxima(n + k), -low.smallest());
      }
    }
  }

  static void by_rows(const Points<Scalar>& points, Index first, Index last, Tally<Scalar>& tally) {
    using Part = Slice<Scalar>;
    const Index n = points.b.cols, stretch = std::max<Index>(8, 2048 / n);
    for (Index top = first; top < last; top += stretch) {
      for (Index k = 0; k < n; k += Part::size) {
        Part moment = 0, high = -infinity<Scalar>, low = infinity<Scalar>;
        for (Index i = top; i < std::min(top + stretch, last); ++i) {
          const Part b = Part::load(points.b.at(i, k), 1, n - k);
          if (i + stretch + 1 < points.count()) Part::prefetch(points.b.at(i + stretch, k));
          moment = mul_add(b, points.weight(i), moment);
          if (points.weight(i) == 0) continue;
          high = greater(high, b);
          low = lesser(low, b);
        }
        moment.add_to(&tally.sums(k), n - k);
        greater(high, Part::load(&tally.maxima(k), 1, n - k)).store(&tally.maxima(k), n - k);
        greater(0 - low, Part::load(&tally.maxima(n + k), 1, n - k)).store(&tally.maxima(n + k), n - k);
      }
    }
  }
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include "splitvi/models/fermat_weber/detail/point_set.hpp"

namespace splitvi::detail::fermat_weber {

/// The points that a pass works on at once. Those of weight zero, and the lanes past the end, lie at y.
template <Real Scalar>
class Tile {
  using Row = Lanes<Scalar>;

 public:
  Tile() = default;
  EIGEN_ALWAYS_INLINE Tile(const PointSet<Scalar>& point_set, Index first, Index last)
      : a(weights_of(point_set.points, first, last) * point_set.weight_scale),
        scale_(where_less(0, a, point_set.length_scale)),
        data_(point_set.points.b.at(first)),
        row_stride_(point_set.points.b.row_stride),
        col_stride_(point_set.points.b.col_stride),
        count_(last - first),
        rows_left_(point_set.points.count() - first) {}

  /// Coordinate k of y + shift − b_i, scaled, for an unscaled y and a scaled shift.
  EIGEN_ALWAYS_INLINE Row offset(Index k, Scalar y, const Row& shift) const {
    return mul_add(y - Row::load(data_ + k * col_stride_, row_stride_, count_), scale_, shift);
  }

  /// Starts to fetch the kth of n pieces of a later tile: the processor follows only a few streams by itself.
  EIGEN_ALWAYS_INLINE void prefetch(Index k, Index n) const {
    const Index ahead = n <= 4 ? 1024 : 128;
    if (ahead + Row::size > rows_left_) return;
    if (row_stride_ == 1) Row::prefetch(data_ + k * col_stride_ + ahead);
    if (row_stride_ == n) Row::prefetch(data_ + k * Row::size + ahead * n);
  }

  /// Starts to fetch coordinate k of this tile.
  EIGEN_ALWAYS_INLINE void prefetch_column(Index k) const {
    if (row_stride_ == 1 && count_ >= Row::size) Row::prefetch(data_ + k * col_stride_);
  }

  Row a;  ///< The scaled weights.

 private:
  Row scale_;
  const Scalar* data_;
  Index row_stride_, col_stride_, count_, rows_left_;
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <algorithm>

#include "splitvi/models/fermat_weber/detail/extended_location.hpp"
#include "splitvi/models/fermat_weber/detail/tile.hpp"

namespace splitvi::detail::fermat_weber {

/// Sums the terms of `Evaluation` over one part of the points, in the order that suits their layout. The sums
/// are g, Mv and the scalars below, and the record is (−a_i/d_i, a_i, b_i).
template <Real Scalar>
class EvaluationSums {
 public:
  enum : Index { objective, curvature, curvature_decay, weight_at_y };

  static void add_part(const PointSet<Scalar>& point_set, const ExtendedLocation<Scalar>& y,
                       const Coordinates<Scalar>& probe, Index part, Tally<Scalar>& tally) {
    EvaluationSums sums(point_set, y, probe, part, tally);
    if (point_set.dimension == 2) {
      sums.template by_tiles<2>();
    } else if (point_set.points.by_rows()) {
      sums.by_rows();
    } else if (point_set.dimension <= narrow) {
      sums.template by_tiles<Eigen::Dynamic>();
    } else {
      sums.by_columns();
    }
  }

 private:
  using Row = Lanes<Scalar>;
  /// The most coordinates whose offsets a tile keeps.
  static constexpr Index narrow = 32;

  /// What multiplies y − b_i in g and in Mv.
  struct Factors {
    Row pull, bend;
  };

  /// The sums that need no coordinates, and the row with the largest a_i/d_i.
  class Scalars {
   public:
    /// Takes d_i² and vᵀ(y − b_i) for the rows from `first` on.
    EIGEN_ALWAYS_INLINE Factors add(const Row& a, const Row& square, const Row& along, Index first) {
      const Row apart = where_less(PointSet<Scalar>::tiny, square, a);
      const Row inverse = inverse_root(greater(square, PointSet<Scalar>::tiny));
      const Row pull = apart * inverse, fade = pull * inverse;
      objective_.add_product(pull, square);
      curvature_.add(pull);
      curvature_decay_.add(fade);
      weight_at_y_.add(a - apart);
      if (pull.exceeds(strongest_)) {
        Scalar pulls[Row::size];
        pull.store(pulls);
        strongest_ = pull.largest();
        Index lane = 0;
        while (lane + 1 < Row::size && pulls[lane] != strongest_) ++lane;
        row_ = first + lane;
      }
      return {pull, fade * (along * inverse)};
    }

    EIGEN_ALWAYS_INLINE void report(const PointSet<Scalar>& point_set, Tally<Scalar>& tally) const {
      Scalar* sums = &tally.sums(2 * point_set.dimension);
      sums[objective] = objective_.total();
      sums[curvature] = curvature_.total();
      sums[curvature_decay] = curvature_decay_.total();
      sums[weight_at_y] = weight_at_y_.total();
      if (row_ < 0) return;
      tally.least(0) = -strongest_;
      tally.least(1) = point_set.points.weight(row_) * point_set.weight_scale;
      for (Index k = 0; k < point_set.dimension; ++k) tally.least(k + 2) = point_set.points.b(row_, k);
    }

   private:
    typename Row::Sum objective_{}, curvature_{}, curvature_decay_{}, weight_at_y_{};
    Scalar strongest_ = 0;
    Index row_ = -1;
  };

  EvaluationSums(const PointSet<Scalar>& point_set, const ExtendedLocation<Scalar>& y,
                 const Coordinates<Scalar>& probe, Index part, Tally<Scalar>& tally)
      : point_set_(point_set),
        tally_(tally),
        y_(y.rounded.data()),
        remainder_(y.remainder.data()),
        v_(probe.data()),
        begin_(point_set.begin(part)),
        end_(point_set.end(part)) {}

  /// Few coordinates: each is read once, and all sums stay spread over lanes.
  template <int N>
  void by_tiles() const {
    constexpr Index most = N == Eigen::Dynamic ? narrow : N;
    const Index n = N == Eigen::Dynamic ? point_set_.dimension : N;
    Scalars scalars;
    typename Row::Sum gradient[most], probe_product[most];
    for (Index k = 0; k < n; ++k) gradient[k] = probe_product[k] = {};
    for (Index first = begin_; first < end_; first += Row::size) {
      const Tile<Scalar> tile(point_set_, first, end_);
      Row offsets[most], square = 0, along = 0;
#pragma GCC unroll 2
      for (Index k = 0; k < n; ++k) {
        offsets[k] = tile.offset(k, y_[k], remainder_[k]);
        tile.prefetch(k, n);
        square = mul_add(offsets[k], offsets[k], square);
        along = mul_add(offsets[k], v_[k], along);
      }
      const Factors factors = scalars.add(tile.a, square, along, first);
#pragma GCC unroll 2
      for (Index k = 0; k < n; ++k) {
        gradient[k].add_product(factors.pull, offsets[k]);
        probe_product[k].add_product(factors.bend, offsets[k]);
      }
    }
    for (Index k = 0; k < n; ++k) {
      tally_.sums(k) = gradient[k].total();
      tally_.sums(n + k) = probe_product[k].total();
    }
    scalars.report(point_set_, tally_);
  }

  /// Many coordinates, stored by column: several tiles at once, so that each visit to a column reads a
  /// stretch of it.
  void by_columns() const {
    constexpr Index most_tiles = PointSet<Scalar>::row_multiple / Row::size, columns_ahead = 4;
    const Index n = point_set_.dimension;
    Scalars scalars;
    for (Index first = begin_; first < end_; first += most_tiles * Row::size) {
      const Index count = std::min(most_tiles, (end_ - first + Row::size - 1) / Row::size);
      Tile<Scalar> tiles[most_tiles];
      Row square[most_tiles], along[most_tiles];
      Factors factors[most_tiles];
      for (Index t = 0; t < count; ++t) {
        tiles[t] = {point_set_, first + t * Row::size, end_};
        square[t] = along[t] = 0;
      }
      for (Index k = 0; k < n; ++k) {
        for (Index t = 0; t < count; ++t) {
          const Row offset = tiles[t].offset(k, y_[k], remainder_[k]);
          tiles[t].prefetch_column(std::min(k + columns_ahead, n - 1));
          square[t] = mul_add(offset, offset, square[t]);
          along[t] = mul_add(offset, v_[k], along[t]);
        }
      }
      for (Index t = 0; t < count; ++t)
        factors[t] = scalars.add(tiles[t].a, square[t], along[t], first + t * Row::size);
      // Backward, since the last columns are the likeliest to be still in the cache.
      for (Index k = n - 1; k >= 0; --k) {
        typename Row::Sum gradient{}, probe_product{};
        for (Index t = 0; t < count; ++t) {
          const Row offset = tiles[t].offset(k, y_[k], remainder_[k]);
          tiles[t].prefetch_column(std::max<Index>(k - columns_ahead, 0));
          gradient.add_product(factors[t].pull, offset);
          probe_product.add_product(factors[t].bend, offset);
        }
        tally_.sums(k) += gradient.total();
        tally_.sums(n + k) += probe_product.total();
      }
    }
    scalars.report(point_set_, tally_);
  }

  /// Many coordinates, stored by row: the lanes run along a point. Each of the two rounds over a tile fetches
  /// half of the next, which keeps the memory busy throughout.
  void by_rows() const {
    using Part = Slice<Scalar>;
    const Index n = point_set_.dimension, stride = point_set_.points.b.row_stride;
    Scalars scalars;
    for (Index first = begin_; first < end_; first += Row::size) {
      const Index count = std::min(Row::size, end_ - first);
      const Scalar* tile = point_set_.points.b.at(first);
      const Scalar* next =
          first + 2 * Row::size <= point_set_.points.count() ? tile + Row::size * stride : tile;
      const Row a = weights_of(point_set_.points, first, end_) * point_set_.weight_scale;
      Scalar scale[Row::size], pull[Row::size], bend[Row::size];
      Scalar square[Row::size] = {}, along[Row::size] = {};
      where_less(0, a, point_set_.length_scale).store(scale);
      for (Index i = 0; i < count; ++i) {
        typename Part::Sum squares{}, products{};
        const auto add = [&](Index k, Index width) {
          const Part b = Part::load(tile + i * stride + k, 1, width), y = Part::load(y_ + k, 1, width);
          const Part offset = mul_add(y - b, scale[i], Part::load(remainder_ + k, 1, width));
          squares.add_product(offset, offset);
          products.add_product(offset, Part::load(v_ + k, 1, width));
        };
        Index k = 0;
        for (; k + Part::size <= n; k += Part::size) {
          if (i % 2 == 0) Part::prefetch(next + i / 2 * stride + k);
          add(k, Part::size);
        }
        if (k < n) add(k, n - k);
        square[i] = squares.total();
        along[i] = products.total();
      }
      const Factors factors = scalars.add(a, Row::load(square), Row::load(along), first);
      factors.pull.store(pull);
      factors.bend.store(bend);
      for (Index k = 0; k < n; k += Part::size) {
        const Part y = Part::load(y_ + k, 1, n - k), remainder = Part::load(remainder_ + k, 1, n - k);
        Part gradient = 0, probe_product = 0;
        for (Index i = 0; i < count; ++i) {
          if (2 * i >= count) Part::prefetch(next + i * stride + k);
          const Part offset = mul_add(y - Part::load(tile + i * stride + k, 1, n - k), scale[i], remainder);
          gradient = mul_add(offset, pull[i], gradient);
          probe_product = mul_add(offset, bend[i], probe_product);
        }
        gradient.add_to(&tally_.sums(k), n - k);
        probe_product.add_to(&tally_.sums(n + k), n - k);
      }
    }
    scalars.report(point_set_, tally_);
  }

  const PointSet<Scalar>& point_set_;
  Tally<Scalar>& tally_;
  const Scalar *y_, *remainder_, *v_;
  Index begin_, end_;
};

}  // namespace splitvi::detail::fermat_weber

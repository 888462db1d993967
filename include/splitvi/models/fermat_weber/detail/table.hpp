#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include "splitvi/simd/pack.hpp"

namespace splitvi::detail::fermat_weber {

template <class T>
inline constexpr bool is_map = false;
template <class Plain, int options, class Stride>
inline constexpr bool is_map<Eigen::Map<Plain, options, Stride>> = true;

/// An lvalue or a `Map` whose numbers lie in memory as `Element`. Eigen 3.4 sets the flag on indexed views
/// too, which have no `data()`.
template <class Source, class Element, class Type = std::remove_cvref_t<Source>>
concept Viewable =
    std::same_as<typename Type::Scalar, Element> && (Type::Flags & Eigen::DirectAccessBit) != 0 &&
    (std::is_lvalue_reference_v<Source> || is_map<Type>) && requires(const Type& source) { source.data(); };

/// `count` rounded up to whole packs of any instruction set.
inline Index padded(Index count) {
  return (count + simd::most_lanes - 1) / simd::most_lanes * simd::most_lanes;
}

/// A matrix in any layout. It views what is `Viewable` as `Scalar` or `float`, and owns a copy of all else.
template <Real Scalar>
struct Table {
  const void* data = nullptr;
  Index rows = 0, cols = 0, row_stride = 1, col_stride = 0;
  bool holds_floats = false;
  std::shared_ptr<const Matrix<Scalar>> copy{};

  template <class Source>
  static constexpr bool views_floats = std::same_as<Scalar, double> && Viewable<Source, float>;

  template <class Source>
  static Table of(Source&& source) {
    if constexpr (Viewable<Source, Scalar> || views_floats<Source>) {
      return {source.data(),      source.rows(),      source.cols(),
              source.rowStride(), source.colStride(), views_floats<Source>};
    } else if constexpr (std::same_as<Source, Matrix<Scalar>>) {
      return owning(std::forward<Source>(source));
    } else {
      return owning(source.template cast<Scalar>());
    }
  }

  static Table owning(Matrix<Scalar> values) {
    auto kept = std::make_shared<const Matrix<Scalar>>(std::move(values));
    Table table = of(*kept);
    table.copy = std::move(kept);
    return table;
  }

  /// `Element` is the type that the table holds.
  template <Real Element = Scalar>
  const Element* at(Index row, Index col = 0) const {
    return static_cast<const Element*>(data) + row * row_stride + col * col_stride;
  }

  Scalar operator()(Index row, Index col = 0) const {
    return holds_floats ? *at<float>(row, col) : *at(row, col);
  }

  /// The rows lie one after another, with nothing between them.
  bool interleaved() const { return col_stride == 1 && row_stride == cols; }

  /// A view of some rows.
  Table slice(Index first, Index count) const {
    const void* start = holds_floats ? static_cast<const void*>(at<float>(first)) : at(first);
    return {start, count, cols, row_stride, col_stride, holds_floats};
  }

  /// `count` rows of a column, side by side and `padded` with zeros: in place if they lie so, or else in
  /// `buffer`.
  template <Real Element>
  const Element* column(Index col, Index first, Index count, Element* buffer) const {
    const bool in_place = row_stride == 1 && count % simd::most_lanes == 0;
    if (in_place && holds_floats == std::same_as<Element, float>) return at<Element>(first, col);
    copy_numbers(first, col, count, buffer);
    return buffer;
  }

  /// Copies `count` numbers of a column, `padded` with zeros.
  template <Real Element>
  EIGEN_DONT_INLINE void copy_numbers(Index row, Index col, Index count, Element* to) const {
    if (holds_floats) {
      convert(at<float>(row, col), row_stride, count, to);
    } else if constexpr (std::same_as<Element, Scalar>) {
      convert(at(row, col), row_stride, count, to);
    }
  }

  /// Starts to fetch some rows, if they lie side by side.
  void prefetch(Index first, Index count) const {
    holds_floats ? prefetch_as<float>(first, count) : prefetch_as<Scalar>(first, count);
  }

 private:
  /// The inner loops have a fixed length, which compilers vectorise at -O2.
  template <Real From, Real To>
  static void convert(const From* __restrict from, Index stride, Index count, To* __restrict to) {
    constexpr Index step = simd::most_lanes;
    Index done = 0;
    for (; stride == 1 && done + step <= count; done += step) {
      SPLITVI_UNROLL
      for (Index i = 0; i < step; ++i) to[done + i] = from[done + i];
    }
    if (count % step != 0) {
      SPLITVI_UNROLL
      for (Index i = 0; i < step; ++i) to[count - count % step + i] = 0;
    }
    SPLITVI_PRAGMA(GCC unroll 4)
    for (; done < count; ++done) to[done] = from[done * stride];
  }

  template <Real Element>
  void prefetch_as(Index first, Index count) const {
    constexpr Index line = simd::cache_line / Index{sizeof(Element)};
    const Index streams = row_stride == 1 ? cols : interleaved(), length = count * row_stride;
    for (Index col = 0; col < streams; ++col) {
      for (Index i = 0; i < length + line; i += line) simd::prefetch(at<Element>(first, col), i);
    }
  }
};

}  // namespace splitvi::detail::fermat_weber

#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include "splitvi/core/require.hpp"
#include "splitvi/models/fermat_weber/points.hpp"

namespace splitvi::detail::fermat_weber {

using namespace splitvi::fermat_weber;

template <class T>
inline constexpr bool is_map = false;
template <class Plain, int options, class Stride>
inline constexpr bool is_map<Eigen::Map<Plain, options, Stride>> = true;

/// A matrix in any layout. It views an lvalue or a `Map` of the right scalar type, and owns a copy of
/// anything else.
template <Real Scalar>
struct Table {
  const Scalar* data = nullptr;
  Index rows = 0, cols = 0, row_stride = 1, col_stride = 0;
  std::shared_ptr<const Matrix<Scalar>> copy{};

  template <PointRows Source>
  static Table of(Source&& source) {
    using Type = std::remove_cvref_t<Source>;
    constexpr bool addressable =
        std::same_as<typename Type::Scalar, Scalar> && (Type::Flags & Eigen::DirectAccessBit) != 0;
    if constexpr (addressable && (std::is_lvalue_reference_v<Source> || is_map<Type>)) {
      return {source.data(), source.rows(), source.cols(), source.rowStride(), source.colStride()};
    } else if constexpr (std::same_as<Source, Matrix<Scalar>>) {
      return owning(std::forward<Source>(source));
    } else {
      return owning(source.template cast<Scalar>());
    }
  }

  static Table owning(Matrix<Scalar> values) {
    auto kept = std::make_shared<const Matrix<Scalar>>(std::move(values));
    return {kept->data(), kept->rows(), kept->cols(), 1, kept->rows(), kept};
  }

  const Scalar* at(Index row, Index col = 0) const { return data + row * row_stride + col * col_stride; }
  Scalar operator()(Index row, Index col = 0) const { return *at(row, col); }

  /// A view of some rows.
  Table slice(Index first, Index count) const { return {at(first), count, cols, row_stride, col_stride}; }
};

/// The points b_i and their weights a_i, as the user gave them.
template <Real Scalar>
struct Points {
  Table<Scalar> b{}, a{};
  bool weighted = false;

  template <PointRows P, Weights W>
  static Points of(P&& points, W&& weights) {
    Points all{Table<Scalar>::of(std::forward<P>(points))};
    if constexpr (PointRows<W>) {
      all.weighted = true;
      all.a = Table<Scalar>::of(std::forward<W>(weights));
      if (all.a.rows == 1) {
        std::swap(all.a.rows, all.a.cols);
        std::swap(all.a.row_stride, all.a.col_stride);
      }
    }
    return all;
  }

  Index count() const { return b.rows; }
  Scalar weight(Index row) const { return weighted ? a(row) : 1; }

  /// The coordinates of a point lie side by side, and are enough to fill a vector register.
  bool by_rows() const { return b.col_stride == 1 && b.row_stride >= b.cols && b.cols >= 8; }

  Points slice(Index first, Index rows) const {
    return {b.slice(first, rows), weighted ? a.slice(first, rows) : Table<Scalar>{}, weighted};
  }

  void require_shape() const {
    if (count() > 0 && b.cols == 0) reject("points has no columns, but must have one for each coordinate");
    if (!weighted) return;
    if (a.rows > 1 && a.cols > 1)
      reject("weights is a ", a.rows, " by ", a.cols, " matrix, but must be a vector");
    require_size("weights", a.rows * a.cols, count());
  }

  /// Names the first bad value in some rows, if there is one.
  void require_values(Index first, Index end) const {
    for (Index i = first; i < end; ++i) {
      for (Index k = 0; k < b.cols; ++k) {
        if (std::isfinite(b(i, k))) continue;
        reject("the coordinate in row ", i, ", column ", k, " is ", b(i, k), ", but must be finite");
      }
      if (weight(i) >= 0 && std::isfinite(weight(i))) continue;
      reject("the weight in row ", i, " is ", weight(i), ", but must be finite and at least 0");
    }
  }
};

}  // namespace splitvi::detail::fermat_weber

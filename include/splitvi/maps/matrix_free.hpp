#pragma once

#include <concepts>
#include <utility>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi {

/// A map given by its products with A and Aᵀ. Each is a callable that returns its result or fills a second
/// argument.
template <std::copy_constructible Forward, std::copy_constructible Transpose>
class MatrixFree {
 public:
  MatrixFree(Index rows, Index cols, Forward forward, Transpose transpose)
      : rows_(rows), cols_(cols), forward_(std::move(forward)), transpose_(std::move(transpose)) {
    detail::require(rows >= 0, "rows", rows, "at least 0");
    detail::require(cols >= 0, "cols", cols, "at least 0");
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }

  template <Real Scalar>
    requires CallableOperator<const Forward, Scalar>
  void apply(const Vector<Scalar>& x, Vector<Scalar>& out) const {
    call(forward_, x, out);
  }

  template <Real Scalar>
    requires CallableOperator<const Transpose, Scalar>
  void apply_transpose(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    call(transpose_, v, out);
  }

 private:
  template <Real Scalar, CallableOperator<Scalar> Product>
  static void call(const Product& product, const Vector<Scalar>& in, Vector<Scalar>& out) {
    if constexpr (std::invocable<const Product&, const Vector<Scalar>&, Vector<Scalar>&>) {
      product(in, out);
    } else {
      detail::assign_checked("the map's product", out, product(in));
    }
  }

  Index rows_, cols_;
  Forward forward_;
  Transpose transpose_;
};

}  // namespace splitvi

#pragma once

#include <array>
#include <tuple>
#include <utility>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi::detail {

/// [A₁ A₂ …], for maps with the same number of rows.
template <Real Scalar, LinearMap<Scalar>... Maps>
class SideBySide {
 public:
  explicit SideBySide(Maps... maps) : maps_(std::move(maps)...), image_(rows()) {
    for_each_map([&](const auto& map, Index /*start*/, Vector<Scalar>& piece) {
      require_size("a column of a later block's map", map.rows(), rows());
      piece.resize(map.cols());
      cols_ += map.cols();
    });
  }

  Index rows() const { return std::get<0>(maps_).rows(); }
  Index cols() const { return cols_; }

  void apply(const Vector<Scalar>& x, Vector<Scalar>& out) const {
    out.setZero();
    for_each_map([&](const auto& map, Index start, Vector<Scalar>& piece) {
      multiply(map, piece = x.segment(start, map.cols()), image_);
      out += image_;
    });
  }

  void apply_transpose(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    for_each_map([&](const auto& map, Index start, Vector<Scalar>& piece) {
      multiply_transpose(map, v, piece);
      out.segment(start, map.cols()) = piece;
    });
  }

  template <std::invocable<Index, Index, Scalar> Visit>
    requires(HasEntries<Maps, Scalar> && ...)
  void for_each_entry(Visit&& visit) const {
    for_each_map([&](const auto& map, Index start, Vector<Scalar>& /*piece*/) {
      detail::for_each_entry<Scalar>(map,
                                     [&](Index i, Index j, Scalar value) { visit(i, start + j, value); });
    });
  }

 private:
  template <class Visit>
  void for_each_map(const Visit& visit) const {
    Index start = 0;
    auto piece = pieces_.begin();
    std::apply([&](const auto&... map) { ((visit(map, start, *piece++), start += map.cols()), ...); }, maps_);
  }

  std::tuple<Maps...> maps_;
  Index cols_ = 0;
  mutable Vector<Scalar> image_;
  mutable std::array<Vector<Scalar>, sizeof...(Maps)> pieces_;
};

}  // namespace splitvi::detail

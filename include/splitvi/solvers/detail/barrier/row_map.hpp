#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "splitvi/linear/detail/sparse_algebra.hpp"

namespace splitvi::detail::affine {

/// The lower median of the sizes above `noise` and below `no_bound`, or 0 if there is none.
template <Real Scalar>
Scalar typical_size(Scalar noise, const Vector<Scalar>& first, const Vector<Scalar>& second = {}) {
  std::vector<Scalar> sizes;
  sizes.reserve(static_cast<std::size_t>(first.size() + second.size()));
  for (const Vector<Scalar>* values : {&first, &second}) {
    for (const Scalar value : *values) {
      if (std::abs(value) > noise && std::abs(value) < no_bound<Scalar>) sizes.push_back(std::abs(value));
    }
  }
  if (sizes.empty()) return 0;
  const auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  return *middle;
}

/// Takes the user's rows to the form [I; C]. A row with one entry becomes a bound on its variable, where the
/// tightest wins, and a row with none drops out.
template <Real Scalar>
class RowMap {
 public:
  using Vec = Vector<Scalar>;

  /// Where a bound comes from: the user's row is `factor` times ours.
  struct Source {
    Index row = -1;
    Scalar factor = 1;
  };

  /// Returns Cᵀ. A row with stored zeros keeps its place there, so that other values keep the pattern.
  Sparse<Scalar> split(const Sparse<Scalar>& A) {
    Sparse<Scalar> Ct = transposed(A);
    variables_ = A.cols();
    places_.assign(static_cast<std::size_t>(A.rows()), {});
    int *starts = Ct.outerIndexPtr(), *columns = Ct.innerIndexPtr();
    Scalar* values = Ct.valuePtr();
    int general = 0;
    for (int i = 0, begin = 0; i < A.rows(); ++i) {
      const int end = starts[i + 1];
      Source& place = places_[static_cast<std::size_t>(i)];
      for (int p = begin; p < end; ++p) {
        if (values[p] != 0)
          place = place.row < 0 ? Source{columns[p], values[p]} : Source{variables_ + general, 1};
      }
      if (end - begin > 1) {
        std::copy(columns + begin, columns + end, columns + starts[general]);
        std::copy(values + begin, values + end, values + starts[general]);
        starts[general + 1] = starts[general] + end - begin;
        ++general;
      }
      begin = end;
    }
    rows_ = variables_ + general;
    return Eigen::Map<Sparse<Scalar>>(variables_, general, starts[general], starts, columns, values);
  }

  /// Finds our bounds l and u from the user's.
  void gather(const Vec& user_l, const Vec& user_u, Vec& l, Vec& u) {
    l.setConstant(rows_, -no_bound<Scalar>);
    u.setConstant(rows_, no_bound<Scalar>);
    for (auto* sources : {&lower_, &upper_}) sources->assign(static_cast<std::size_t>(rows_), {});
    contradiction_.resize(0);
    Scalar noise = -1;
    for (Index i = 0; i < user_l.size(); ++i) {
      const auto [row, factor] = places_[static_cast<std::size_t>(i)];
      if (row >= 0) {
        tighten(row, {i, factor}, user_l(i), 1, l, u);
        tighten(row, {i, factor}, user_u(i), -1, l, u);
      } else if (const Scalar excess = std::max(user_l(i), -user_u(i)); excess > 0) {
        // An empty row has no terms to be judged by, so rounding in its bound is judged by the other bounds.
        if (noise < 0) noise = std::sqrt(epsilon<Scalar>) * typical_size(Scalar(0), user_l, user_u);
        if (excess > noise) contradiction_ = Vec::Unit(user_l.size(), i) * (user_l(i) > 0 ? 1 : -1);
      }
    }
    for (Index j = 0; j < variables_; ++j) {
      if (l(j) <= u(j)) continue;
      if (l(j) - u(j) > crossing_tolerance * (std::abs(l(j)) + std::abs(u(j)))) {
        contradiction_.setZero(user_l.size());
        for (const Scalar sign : {Scalar(1), Scalar(-1)})
          contradiction_(source(j, sign).row) = sign / source(j, sign).factor;
      }
      l(j) = u(j) = l(j) / 2 + u(j) / 2;
    }
  }

  /// A certificate for the user's rows if the bounds alone leave no point, and otherwise empty.
  const Vec& contradiction() const { return contradiction_; }

  /// The origin of the bound of our row that a multiplier pushes against.
  const Source& source(Index row, Scalar multiplier) const {
    return (multiplier > 0 ? lower_ : upper_)[static_cast<std::size_t>(row)];
  }

  Vec to_user(const Vec& lambda) const {
    Vec user = Vec::Zero(std::ssize(places_));
    for (Index i = 0; i < rows_; ++i) {
      if (const auto [row, factor] = source(i, lambda(i)); row >= 0) user(row) = lambda(i) / factor;
    }
    return user;
  }

  Vec from_user(const Vec& user) const {
    Vec lambda = Vec::Zero(rows_);
    for (Index i = 0; i < user.size(); ++i) {
      if (const auto [row, factor] = places_[static_cast<std::size_t>(i)]; row >= 0)
        lambda(row) += factor * user(i);
    }
    return lambda;
  }

 private:
  /// Bounds that cross by less than this fraction were meant to meet.
  static constexpr Scalar crossing_tolerance = 256 * epsilon<Scalar>;

  /// Takes in sign·(factor·y − bound) ≥ 0. The quotient is rounded inward, so that the user's own product
  /// holds.
  void tighten(Index row, Source from, Scalar bound, Scalar sign, Vec& l, Vec& u) {
    if (std::abs(bound) >= no_bound<Scalar>) return;
    const bool lower = sign * from.factor > 0;
    const Scalar inward = lower ? no_bound<Scalar> : -no_bound<Scalar>;
    Scalar limit = bound / opaque(from.factor);
    const volatile Scalar product = from.factor * limit;
    if (sign * (product - bound) < 0) limit = std::nextafter(limit, inward);
    Scalar& present = lower ? l(row) : u(row);
    if (lower ? limit <= present : limit >= present) return;
    present = limit;
    (lower ? lower_ : upper_)[static_cast<std::size_t>(row)] = from;
  }

  Index variables_ = 0, rows_ = 0;
  std::vector<Source> places_;  // Our row for each of the user's.
  std::vector<Source> lower_, upper_;
  Vec contradiction_;
};

}  // namespace splitvi::detail::affine

#pragma once

#include <cmath>

#include "splitvi/core/types.hpp"

namespace splitvi {

/// A view of what one part of the data contributes to a reduction, or of the totals.
template <Real Scalar>
struct Tally {
  Eigen::Map<Vector<Scalar>> sums;    ///< Added up, from 0.
  Eigen::Map<Vector<Scalar>> maxima;  ///< The largest of each, from −∞. A NaN wins.
  Eigen::Map<Vector<Scalar>> least;   ///< The earliest record with the smallest first entry, from +∞.
};

/// The workspace of a sum over parts. The parts are fixed by the data and folded in order, so the totals have
/// the same bits with any number of threads.
template <Real Scalar>
class Reduction {
 public:
  Reduction() = default;
  Reduction(Index parts, Index sums, Index maxima = 0, Index least = 0)
      : sums_(sums), maxima_(maxima), least_(least), columns_(padded(sums + maxima + least), parts + 1) {}

  Index parts() const { return columns_.cols() - 1; }

  /// The number of scalars in a tally, which lie one after another from `sums.data()`.
  Index width() const { return sums_ + maxima_ + least_; }

  Tally<Scalar> totals() { return view(columns_.data()); }

  /// The tally of a part, emptied.
  Tally<Scalar> start(Index part) { return cleared(columns_.col(part + 1).data()); }

  /// Sets the totals from the parts.
  void fold() { fold(columns_.data() + columns_.rows(), parts(), columns_.rows()); }

  /// Sets the totals from `count` tallies that lie `stride` scalars apart.
  void fold(Scalar* tallies, Index count, Index stride) {
    Tally<Scalar> total = cleared(columns_.data());
    for (Index i = 0; i < count; ++i) {
      const Tally<Scalar> part = view(tallies + i * stride);
      total.sums += part.sums;
      for (Index j = 0; j < maxima_; ++j) {
        if (detail::exceeds(part.maxima(j), total.maxima(j))) total.maxima(j) = part.maxima(j);
      }
      if (least_ > 0 && part.least(0) < total.least(0)) total.least = part.least;
    }
  }

 private:
  /// Whole cache lines, so that every part is aligned alike and threads seldom share a line.
  static Index padded(Index width) { return (width + 15) / 16 * 16; }

  Tally<Scalar> view(Scalar* data) const {
    return {{data, sums_}, {data + sums_, maxima_}, {data + sums_ + maxima_, least_}};
  }

  Tally<Scalar> cleared(Scalar* data) const {
    Tally<Scalar> tally = view(data);
    tally.sums.setZero();
    tally.maxima.setConstant(-detail::infinity<Scalar>);
    tally.least.setConstant(detail::infinity<Scalar>);
    return tally;
  }

  Index sums_ = 0, maxima_ = 0, least_ = 0;
  using Columns = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;
  Columns columns_ = Columns(0, 1);
};

}  // namespace splitvi

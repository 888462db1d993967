#pragma once

#include <limits>
#include <string_view>

#include "splitvi/core/detail/require.hpp"
#include "splitvi/linear/detail/elimination.hpp"
#include "splitvi/linear/detail/pivots.hpp"

namespace splitvi {

/// K = LDLᵀ a column at a time, for symmetric matrices. It is the fastest choice where the factor is thin.
/// The analysis lists the updates of each column, so a factorisation searches for nothing.
template <Real Scalar>
class SimplicialSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  static std::string_view method() { return "simplicial LDLT"; }

  void analyze(const Sparse& K, SystemShape shape) {
    if (!shape.symmetric) detail::reject("the matrix is not symmetric, but must be for SimplicialSolver");
    analyze(K, detail::Elimination(K, true), shape);
  }

  void analyze(const Sparse& K, const detail::Elimination& elimination, SystemShape shape = {}) {
    if (elimination.entries() > std::numeric_limits<int>::max()) {
      detail::reject("splitvi: the factor has ", elimination.entries(),
                     " entries, but SimplicialSolver holds fewer than 2^31: use AutomaticSolver");
    }
    order_ = elimination.order();
    guard_ = {K.cols(), shape};
    entries_ = elimination.entries();
    multiplications_ = elimination.multiplications();
    find_pattern(elimination);
    find_sources(K, elimination.step());
    values_.resize(rows_.size());
    for (auto* vector : {&pivots_, &inverse_pivots_, &work_}) vector->setZero(K.cols());
  }

  bool factorize(const Sparse& K) {
    const int *starts = starts_.data(), *rows = rows_.data();
    Scalar *values = values_.data(), *work = work_.data();
    work_.setZero();
    for (int j = 0; j < order_.size(); ++j) {
      for (int p = source_starts_(j); p < source_starts_(j + 1); ++p) {
        work[sources_(0, p)] = K.valuePtr()[sources_(1, p)];
      }
      Scalar pivot = work[j], terms = std::abs(pivot);
      for (int update = update_starts_(j); update < update_starts_(j + 1); ++update) {
        const int k = updates_(0, update), place = updates_(1, update);
        const Scalar weight = values[place] * pivots_(k);
        pivot -= weight * values[place];
        terms += std::abs(weight * values[place]);
        for (int p = place + 1, end = starts[k + 1]; p < end; ++p) work[rows[p]] -= weight * values[p];
      }
      pivots_(j) = guard_(pivot, terms, order_(j));
      if (pivots_(j) == 0) return false;
      const Scalar inverse = inverse_pivots_(j) = 1 / pivots_(j);
      for (int p = starts[j]; p < starts[j + 1]; ++p) {
        values[p] = inverse * work[rows[p]];
        work[rows[p]] = 0;
      }
    }
    return detail::all_finite(pivots_) && detail::all_finite(inverse_pivots_);
  }

  void solve(const Vector<Scalar>& b, Vector<Scalar>& x, Scalar /*accuracy*/) {
    const int *starts = starts_.data(), *rows = rows_.data();
    const Scalar* values = values_.data();
    Scalar* work = work_.data();
    for (Index j = 0; j < b.size(); ++j) work[j] = b(order_(j));
    for (Index j = 0; j < b.size(); ++j) {
      const Scalar known = work[j];
      for (int p = starts[j]; p < starts[j + 1]; ++p) work[rows[p]] -= values[p] * known;
    }
    for (Index j = b.size() - 1; j >= 0; --j) {
      Scalar sum = work[j] * inverse_pivots_(j);
      for (int p = starts[j + 1] - 1; p >= starts[j]; --p) sum -= values[p] * work[rows[p]];
      x(order_(j)) = work[j] = sum;
    }
  }

  /// Whether every pivot of the latest factorisation was positive.
  bool definite() const { return (pivots_.array() > 0).all(); }

  double factor_work() const { return multiplications_ + 6 * entries_; }
  double solve_work() const { return 2 * entries_ + 6 * static_cast<double>(order_.size()); }

 private:
  using Pairs = Eigen::Matrix<int, 2, Eigen::Dynamic, Eigen::ColMajor>;

  /// Row i of L lies on the paths from its entries in K up to i.
  void find_pattern(const detail::Elimination& elimination) {
    const int size = elimination.size();
    starts_.setZero(size + 1);
    update_starts_.setZero(size + 1);
    for (int j = 0; j < size; ++j) starts_(j + 1) = starts_(j) + elimination.count(j) - 1;
    rows_.resize(starts_(size));
    updates_.resize(2, starts_(size));
    detail::Indices next = starts_, last_row = detail::Indices::Constant(size, -1);
    for (int i = 0, update = 0; i < size; ++i) {
      elimination.for_each_neighbour(i, [&](int j) {
        for (; j < i && last_row(j) != i; j = elimination.parent(j)) {
          last_row(j) = rows_(next(j)) = i;
          updates_(0, update) = j;
          updates_(1, update++) = next(j)++;
        }
      });
      update_starts_(i + 1) = update;
    }
  }

  void find_sources(const Sparse& K, const detail::Indices& step) {
    source_starts_.setZero(K.cols() + 1);
    sources_.resize(2, K.nonZeros());
    for (int j = 0, source = 0; j < K.cols(); ++j) {
      for (int p = K.outerIndexPtr()[order_(j)]; p < K.outerIndexPtr()[order_(j) + 1]; ++p) {
        sources_(0, source) = step(K.innerIndexPtr()[p]);
        sources_(1, source) = p;
        source += sources_(0, source) >= j ? 1 : 0;
      }
      source_starts_(j + 1) = source;
    }
  }

  detail::Indices order_, starts_, rows_;  // The columns of L, below the diagonal.
  detail::Indices update_starts_, source_starts_;
  Pairs updates_;  // For each row of L: the column and the place of each entry.
  Pairs sources_;  // For each column of L: the row and the place in K of each entry that K supplies.
  Vector<Scalar> values_, pivots_, inverse_pivots_, work_;
  detail::PivotGuard guard_;
  double entries_ = 0, multiplications_ = 0;
};

}  // namespace splitvi

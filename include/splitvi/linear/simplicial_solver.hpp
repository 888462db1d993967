#pragma once

#include <Eigen/SparseCholesky>
#include <memory>
#include <string_view>

#include "splitvi/core/require.hpp"
#include "splitvi/linear/elimination.hpp"

namespace splitvi {

/// Eigen's sparse LDLᵀ, for symmetric matrices. It is the fastest choice where the factor is thin.
template <Real Scalar>
class SimplicialSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  static std::string_view method() { return "simplicial LDLT"; }

  void analyze(const Sparse& K, SystemShape shape) {
    if (!shape.symmetric) detail::reject("the matrix is not symmetric, but must be for SimplicialSolver");
    analyze(K, detail::Elimination(K, true));
  }

  /// Keeps the reordered upper triangle, which Eigen then factorises without a copy.
  void analyze(const Sparse& K, const detail::Elimination& elimination) {
    order_ = elimination.order();
    const detail::Indices& step = elimination.step();
    const int size = elimination.size();
    upper_.resize(size, size);
    int* starts = upper_.outerIndexPtr();
    detail::for_each_stored(K, [&](int i, int j, int) { starts[step(j) + 1] += step(i) <= step(j) ? 1 : 0; });
    std::partial_sum(starts, starts + size + 1, starts);
    upper_.resizeNonZeros(starts[size]);
    source_.resize(starts[size]);
    // Row by row, so that each column comes out sorted. K's entry (j, i) stands for (i, j).
    detail::Indices next = Eigen::Map<detail::Indices>(starts, size);
    for (int i = 0; i < size; ++i) {
      for (int p = K.outerIndexPtr()[order_(i)]; p < K.outerIndexPtr()[order_(i) + 1]; ++p) {
        const int j = step(K.innerIndexPtr()[p]);
        if (j < i) continue;
        upper_.innerIndexPtr()[next(j)] = i;
        source_(next(j)++) = p;
      }
    }
    upper_.coeffs().setZero();
    factor_ = std::make_unique<Factor>();
    factor_->analyzePattern(upper_);
    work_.resize(size);
    entries_ = elimination.entries();
    multiplications_ = elimination.multiplications();
  }

  bool factorize(const Sparse& K) {
    for (Index p = 0; p < source_.size(); ++p) upper_.valuePtr()[p] = K.valuePtr()[source_(p)];
    factor_->factorize(upper_);
    if (factor_->info() != Eigen::Success) return false;
    inverse_pivots_ = factor_->vectorD().cwiseInverse();
    return inverse_pivots_.allFinite();
  }

  void solve(const Vector<Scalar>& b, Vector<Scalar>& x, Scalar /*accuracy*/) {
    const Sparse& L = factor_->matrixL().nestedExpression();
    const int* starts = L.outerIndexPtr();
    const int* rows = L.innerIndexPtr();
    const Scalar* values = L.valuePtr();
    Scalar* work = work_.data();
    for (Index j = 0; j < b.size(); ++j) work[j] = b(order_(j));
    for (Index j = 0; j < b.size(); ++j) {
      const Scalar known = work[j];
      for (int p = starts[j]; p < starts[j + 1]; ++p) work[rows[p]] -= values[p] * known;
    }
    for (Index j = b.size() - 1; j >= 0; --j) {
      Scalar sum = work[j] * inverse_pivots_(j);
      for (int p = starts[j]; p < starts[j + 1]; ++p) sum -= values[p] * work[rows[p]];
      x(order_(j)) = work[j] = sum;
    }
  }

  /// Whether every pivot of the latest factorisation was positive.
  bool definite() const { return (inverse_pivots_.array() > 0).all(); }

  double factor_work() const { return multiplications_ + 12 * entries_; }
  double solve_work() const { return 2 * entries_ + 6 * static_cast<double>(order_.size()); }

 private:
  using Factor = Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>>;

  std::unique_ptr<Factor> factor_;  // Eigen's solvers cannot be moved.
  Sparse upper_;
  detail::Indices order_, source_;
  Vector<Scalar> inverse_pivots_, work_;
  double entries_ = 0, multiplications_ = 0;
};

}  // namespace splitvi

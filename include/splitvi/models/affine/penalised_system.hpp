#pragma once

#include <string>
#include <utility>

#include "splitvi/models/affine/scaled_problem.hpp"

namespace splitvi::detail::affine {

/// Solves (M + σI + AᵀWA)d = f for a diagonal W > 0, through
///
///     [M + σI + BᵀWB   Cᵀ  ] [d]   [f]
///     [C             −W⁻¹ ] [ν] = [0]
///
/// where B is the rows of A that bound a variable and C is the rest. The pattern does not depend on W.
template <Real Scalar, LinearSolver<Scalar> Linear>
class PenalisedSystem {
 public:
  using Vec = Vector<Scalar>;

  /// Takes the matrices of a problem. Their patterns may only grow from call to call.
  void load(const ScaledProblem<Scalar>& problem) {
    const Index entries = problem.M.nonZeros() + problem.A.nonZeros();
    const bool fits = entries == entries_ && (problem.symmetric || !symmetric_);
    assemble(problem);
    sigma_ = 0;
    if (fits) return;
    entries_ = entries;
    symmetric_ = problem.symmetric;
    linear_.analyze(K_, SystemShape{symmetric_, general_rows_.size()});
    ++analyses_;
    for (Vec* vector : {&right_, &solution_, &residual_, &correction_}) vector->setZero(K_.cols());
    weights_.setZero(problem.rows());
  }

  /// Factorises, unless σ and W are those of the present factor. False if rounding broke the factorisation.
  bool prepare(const ScaledProblem<Scalar>& problem, Scalar sigma, const Vec& weights) {
    if (sigma == sigma_ && weights == weights_) return true;
    weights_ = weights;
    const Index n = problem.variables();
    Scalar* values = K_.valuePtr();
    for (Index j = 0; j < n; ++j) values[diagonal_(j)] = operator_diagonal_(j) + sigma;
    for_each_stored(problem.At, [&](int j, int i, int p) {
      const Scalar entry = problem.At.valuePtr()[p];
      if (problem.is_bound(i)) values[diagonal_(j)] += weights(i) * entry * entry;
    });
    for (Index k = 0; k < general_rows_.size(); ++k)
      values[diagonal_(n + k)] = -1 / weights(general_rows_(k));
    ++factorizations_;
    work_ += factor_work();
    const bool factorised = linear_.factorize(K_);
    sigma_ = factorised ? sigma : 0;
    return factorised;
  }

  /// Finds d and Ad. The rows of C take Ad = W⁻¹ν, because a large W would magnify the rounding of a product.
  void solve(const ScaledProblem<Scalar>& problem, const Vec& f, Vec& d, Vec& Ad, Scalar accuracy) {
    right_.head(f.size()) = f;
    linear_.solve(right_, solution_, accuracy);
    work_ += solve_work();
    unpack(problem, d, Ad);
  }

  /// Improves the latest solution by a step of iterative refinement.
  void refine(const ScaledProblem<Scalar>& problem, Vec& d, Vec& Ad, Scalar accuracy) {
    residual_ = right_;
    for_each_stored(K_, [&](int i, int j, int p) { residual_(i) -= K_.valuePtr()[p] * solution_(j); });
    linear_.solve(residual_, correction_, accuracy);
    work_ += solve_work() + static_cast<double>(K_.nonZeros());
    solution_ += correction_;
    unpack(problem, d, Ad);
  }

  double factor_work() const { return linear_.factor_work() + 2 * static_cast<double>(K_.nonZeros()); }
  double solve_work() const { return linear_.solve_work(); }
  /// The work of the factorisations and solves since the last call.
  double take_work() { return std::exchange(work_, 0); }
  Index factorizations() const { return factorizations_; }
  Index analyses() const { return analyses_; }

  bool iterative() const {
    if constexpr (requires { linear_.iterative(); }) return linear_.iterative();
    return false;
  }

  std::string method() const {
    if constexpr (requires { linear_.method(); }) return std::string(linear_.method());
    return "custom";
  }

 private:
  void assemble(const ScaledProblem<Scalar>& problem) {
    const auto n = static_cast<int>(problem.variables());
    Indices place(problem.rows());
    general_rows_.resize(problem.rows());
    int size = n;
    for (int i = 0; i < problem.rows(); ++i) {
      place(i) = problem.is_bound(i) ? -1 : size++;
      if (place(i) >= 0) general_rows_(place(i) - n) = i;
    }
    general_rows_.conservativeResize(size - n);

    // A symmetric solver needs a symmetric pattern, which stored zeros could break.
    const Sparse<Scalar> G = combine(1, problem.M, 0, combine(1, problem.Mt, 1, sparse_identity<Scalar>(n)));
    operator_diagonal_ = G.diagonal();
    K_.resize(size, size);
    K_.reserve(G.nonZeros() + 2 * problem.A.nonZeros() + size);
    using Entry = typename Sparse<Scalar>::InnerIterator;
    for (int j = 0; j < size; ++j) {
      K_.startVec(j);
      if (j < n) {
        for (Entry it(G, j); it; ++it) K_.insertBack(it.row(), j) = it.value();
        for (Entry it(problem.A, j); it; ++it) {
          if (place(it.row()) >= 0) K_.insertBack(place(it.row()), j) = it.value();
        }
      } else {
        for (Entry it(problem.At, general_rows_(j - n)); it; ++it) K_.insertBack(it.row(), j) = it.value();
        K_.insertBack(j, j) = -1;
      }
    }
    K_.finalize();
    diagonal_.resize(size);
    for_each_stored(K_, [&](int i, int j, int p) {
      if (i == j) diagonal_(j) = p;
    });
  }

  void unpack(const ScaledProblem<Scalar>& problem, Vec& d, Vec& Ad) const {
    d = solution_.head(problem.variables());
    const int* starts = problem.At.outerIndexPtr();
    for (Index i = 0, k = d.size(); i < Ad.size(); ++i) {
      const int p = starts[i], entries = starts[i + 1] - p;
      if (entries > 1) {
        Ad(i) = solution_(k++) / weights_(i);
      } else {
        Ad(i) = entries == 0 ? 0 : problem.At.valuePtr()[p] * d(problem.At.innerIndexPtr()[p]);
      }
    }
  }

  Linear linear_;
  Sparse<Scalar> K_;
  Indices general_rows_, diagonal_;
  Vec operator_diagonal_, weights_, right_, solution_, residual_, correction_;
  Scalar sigma_ = 0;  // 0 while there is no factor.
  bool symmetric_ = true;
  Index entries_ = -1, factorizations_ = 0, analyses_ = 0;
  double work_ = 0;
};

}  // namespace splitvi::detail::affine

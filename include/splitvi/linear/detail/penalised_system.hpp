#pragma once

#include <array>
#include <string>
#include <utility>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi::detail {

/// A row with this fraction of a usual weight is as good as absent, and one with its inverse as good as
/// fixed.
template <Real Scalar>
inline constexpr Scalar negligible = epsilon<Scalar> * epsilon<Scalar> * epsilon<Scalar>;

/// The linear system behind every step on an affine problem. For the rows A = [I; C], which are the variables
/// and then the general rows, a diagonal penalty W > 0, a force f and a target t, it solves
///
///     (M + σ)dx − Aᵀdλ = f,     dλ = W(t − dy),     dy = A dx
///
/// Alternating directions, barrier steps and steps on the active rows differ only in W, f and t. With
/// W = diag(W₁, W₂), the matrix that is factorised has the same pattern for all of them:
///
///     [M + σ + W₁     Cᵀ  ] [ dx ]   [f + W₁t₁]
///     [C            −W₂⁻¹] [−dλ₂] = [   t₂   ]
template <Real Scalar, LinearSolver<Scalar> Linear>
class PenalisedSystem {
 public:
  using Vec = Vector<Scalar>;
  using Sparse = Eigen::SparseMatrix<Scalar>;

  /// dx is the head of dy.
  struct Step {
    Vec dy, dlambda;
  };

  /// Takes the matrices and their transposes. Their patterns may only grow from call to call.
  void load(const Sparse& M, const Sparse& Mt, const Sparse& C, const Sparse& Ct, bool symmetric) {
    const Index entries = M.nonZeros() + C.nonZeros();
    const bool fits = entries == entries_ && (symmetric || !symmetric_);
    variables_ = M.cols();
    assemble(M, Mt, C, Ct);
    factorised_ = false;
    sigma_.resize(variables_);
    if (fits) return;
    entries_ = entries;
    symmetric_ = symmetric;
    linear_.analyze(K_, SystemShape{.symmetric = symmetric, .constraints = C.rows(), .lift_pivots = true});
    ++analyses_;
    for (Vec* vector : {&weights_, &right_, &solution_, &residual_}) vector->setZero(K_.cols());
    for (auto* vectors : {&corrections_, &images_}) {
      for (Vec& vector : *vectors) vector.resize(K_.cols());
    }
  }

  /// Factorises, unless σ and W are those of the present factor. False if rounding broke the factorisation.
  template <Dense Sigma>
  bool prepare(const Sigma& sigma, const Vec& weights) {
    if (factorised_ && sigma == sigma_ && weights == weights_) return true;
    sigma_ = sigma;
    weights_ = weights;
    Scalar* values = K_.valuePtr();
    for (Index j = 0; j < variables_; ++j)
      values[diagonal_(j)] = operator_diagonal_(j) + sigma_(j) + weights(j);
    for (Index i = variables_; i < K_.cols(); ++i) values[diagonal_(i)] = -1 / weights(i);
    ++factorizations_;
    work_ += factor_work();
    factorised_ = linear_.factorize(K_);
    return factorised_;
  }

  bool prepare(Scalar sigma, const Vec& weights) {
    return prepare(Vec::Constant(variables_, sigma), weights);
  }

  /// An iterative linear solver may stop at the relative residual `accuracy`.
  void solve(const Vec& force, const Vec& target, Step& step, Scalar accuracy = Scalar(1e-6)) {
    const Index n = variables_;
    right_ = target;
    right_.head(n) = force + weights_.head(n).cwiseProduct(target.head(n));
    apply_inverse(right_, solution_, accuracy);
    unpack(target, step);
  }

  /// Corrects the latest solution until each row of the matrix holds within its tolerance, by
  /// conjugate residuals. Unlike plain refinement, they also undo a few replaced pivots. Returns the error
  /// that is left, as a multiple of those bounds.
  Scalar refine(const Vec& target, Step& step, const Vec& tolerances) {
    multiply(solution_, residual_);
    residual_ = right_ - residual_;
    residual_.array() /= tolerances.array();
    Scalar error = max_norm(residual_);
    std::size_t k = 0;
    bool gains = true;
    for (; k < most_corrections && error > 1 && gains; ++k) {
      Vec &correction = corrections_[k], &image = images_[k];
      image = residual_.cwiseProduct(tolerances);
      apply_inverse(image, correction, Scalar(1e-2));
      multiply(correction, image);
      image.array() /= tolerances.array();
      for (std::size_t earlier = 0; earlier < k; ++earlier) {
        const Scalar overlap = image.dot(images_[earlier]);
        image -= overlap * images_[earlier];
        correction -= overlap * corrections_[earlier];
      }
      const Scalar size = image.norm();
      if (!is_finite(size) || size == 0) break;
      image /= size;
      correction /= size;
      const Scalar share = image.dot(residual_), before = error;
      solution_ += share * correction;
      residual_ -= share * image;
      error = max_norm(residual_);
      gains = 10 * error <= 9 * before;
    }
    if (k > 0) unpack(target, step);
    return error;
  }

  void set_deadline(Deadline deadline) { linear_.set_deadline(deadline); }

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
  static constexpr std::size_t most_corrections = 4;

  void assemble(const Sparse& M, const Sparse& Mt, const Sparse& C, const Sparse& Ct) {
    using Entry = typename Sparse::InnerIterator;
    const Index n = variables_, size = n + C.rows();
    K_.resize(size, size);
    K_.resizeNonZeros(2 * (M.nonZeros() + C.nonZeros()) + size);
    diagonal_.resize(size);
    operator_diagonal_.setZero(n);
    int stored = 0;
    const auto append = [&](Index row, Index column, Scalar value) {
      if (row == column) diagonal_(row) = stored;
      K_.innerIndexPtr()[stored] = static_cast<int>(row);
      K_.valuePtr()[stored++] = value;
      K_.outerIndexPtr()[column + 1] = stored;
    };
    for (Index j = 0; j < n; ++j) {
      // The union of the patterns of M, Mᵀ and I, since stored zeros could break the symmetry of M's own.
      Entry own(M, j), mirrored(Mt, j);
      for (Index diagonal = j;;) {
        const Index row = std::min({own ? own.row() : n, mirrored ? mirrored.row() : n, diagonal});
        if (row == n) break;
        const bool present = own && own.row() == row;
        append(row, j, present ? own.value() : 0);
        if (present) ++own;
        if (mirrored && mirrored.row() == row) ++mirrored;
        if (row == j) diagonal = n;
      }
      operator_diagonal_(j) = K_.valuePtr()[diagonal_(j)];
      for (Entry it(C, j); it; ++it) append(n + it.row(), j, it.value());
    }
    for (Index i = n; i < size; ++i) {
      for (Entry it(Ct, i - n); it; ++it) append(it.row(), i, it.value());
      append(i, i, -1);
    }
    K_.resizeNonZeros(stored);
  }

  void apply_inverse(const Vec& right, Vec& solution, Scalar accuracy) {
    linear_.solve(right, solution, accuracy);
    work_ += solve_work();
  }

  void multiply(const Vec& vector, Vec& image) {
    work_ += static_cast<double>(K_.nonZeros());
    if (symmetric_) return dot_columns(K_, vector, image);
    image.setZero();
    for_each_stored(K_, [&](int i, int j, int p) { image(i) += K_.valuePtr()[p] * vector(j); });
  }

  /// The general rows take dy from dλ, because a large W would magnify the rounding of the product C dx.
  void unpack(const Vec& target, Step& step) const {
    const Index n = variables_, m = K_.cols() - n;
    step.dy.head(n) = solution_.head(n);
    step.dlambda.head(n) = weights_.head(n).cwiseProduct(target.head(n) - solution_.head(n));
    step.dy.tail(m) = target.tail(m) + solution_.tail(m).cwiseQuotient(weights_.tail(m));
    step.dlambda.tail(m) = -solution_.tail(m);
  }

  Linear linear_;
  Sparse K_;
  Indices diagonal_;
  Vec operator_diagonal_, sigma_, weights_, right_, solution_, residual_;
  std::array<Vec, most_corrections> corrections_, images_;
  bool symmetric_ = true, factorised_ = false;
  Index variables_ = 0, entries_ = -1, factorizations_ = 0, analyses_ = 0;
  double work_ = 0;
};

}  // namespace splitvi::detail

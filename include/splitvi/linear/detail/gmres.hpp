#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/core/detail/kernels.hpp"

namespace splitvi::detail {

/// GMRES without restarts, one product at a time. It minimises ‖b − Kx‖₂ over a Krylov space that starts at
/// b, so on a singular, consistent and monotone system it stays clear of the null space.
template <Real Scalar>
class Gmres {
 public:
  /// Takes memory for `steps` steps. More are allocated when they are asked for.
  Gmres(Index size, Index steps) : basis_(size, 0), next_(size) { reserve(std::min(size, steps)); }

  void start(const Vector<Scalar>& b) {
    steps_ = 0;
    right_(0) = safe_norm(b);
    exhausted_ = !(right_(0) > 0);
    next_ = b;
    if (!exhausted_) next_ /= right_(0);
  }

  /// The vector whose product the next step takes.
  const Vector<Scalar>& direction() const { return next_; }

  /// Takes in K·direction().
  void step(const Vector<Scalar>& image) {
    if (steps_ == basis_.cols()) reserve(std::min(2 * steps_, basis_.rows()));
    const Index k = steps_++;
    set_column(basis_, k, next_);
    next_ = image;
    auto column = triangle_.col(k);
    for (Index i = 0; i <= k; ++i) column(i) = 0;
    const Scalar whole = safe_norm(image);
    Scalar below = 0;
    // A second pass restores what cancellation took from the first, if that was over two digits.
    for (int pass = 0; pass < 2 && !(100 * below > whole); ++pass) {
      for (Index i = 0; i <= k; ++i) {
        const Scalar part = dot(basis_.col(i), next_);
        column(i) += part;
        add_multiple(next_, -part, basis_.col(i));
      }
      below = safe_norm(next_);
    }
    exhausted_ = steps_ == basis_.rows() || !(below > epsilon<Scalar> * whole);
    if (!exhausted_) next_ /= below;

    for (Index i = 0; i < k; ++i) rotate(i, column(i), column(i + 1));
    const Scalar diagonal = std::max(std::hypot(column(k), below), epsilon<Scalar> * epsilon<Scalar>);
    cosines_(k) = below > 0 ? column(k) / diagonal : 1;
    sines_(k) = below / diagonal;
    column(k) = diagonal;
    right_(k + 1) = 0;
    rotate(k, right_(k), right_(k + 1));
  }

  Index steps() const { return steps_; }
  /// Whether the Krylov space can grow no further.
  bool exhausted() const { return exhausted_; }
  Scalar residual() const { return std::abs(right_(steps_)); }

  void solution(Vector<Scalar>& x) {
    weights_ = right_;
    substitute_backward();
    x.setZero();
    for (Index i = 0; i < steps_; ++i) add_multiple(x, weights_(i), basis_.col(i));
  }

  /// The largest ‖v‖/‖Kv‖ in the Krylov space, by inverse iteration. It is 1 before the first step.
  Scalar amplification() {
    Vector<Scalar>& v = weights_;
    for (Index i = 0; i < v.size(); ++i) v(i) = i < steps_ ? 1 : 0;
    Scalar growth = 1;
    for (int round = 0; round < 3 && steps_ > 0; ++round) {
      for (Index i = 0; i < steps_; ++i) v(i) = (v(i) - dot(&triangle_(0, i), v.data(), i)) / triangle_(i, i);
      v /= safe_norm(v);
      substitute_backward();
      growth = safe_norm(v);
      v /= growth;
    }
    return growth;
  }

 private:
  void reserve(Index steps) {
    enlarge(basis_, basis_.rows(), steps);
    enlarge(triangle_, steps, steps);
    for (auto* vector : {&cosines_, &sines_, &right_, &weights_}) enlarge(*vector, steps + 1, 1);
  }

  /// Keeps the old entries in their places.
  template <Dense M>
  static void enlarge(M& matrix, Index rows, Index columns) {
    M larger(rows, columns);
    for (Index j = 0; j < matrix.cols(); ++j)
      std::copy_n(matrix.data() + j * matrix.rows(), matrix.rows(), larger.data() + j * rows);
    matrix = std::move(larger);
  }

  void rotate(Index i, Scalar& upper, Scalar& lower) const {
    const Scalar turned = cosines_(i) * upper + sines_(i) * lower;
    lower = cosines_(i) * lower - sines_(i) * upper;
    upper = turned;
  }

  void substitute_backward() {
    for (Index i = steps_ - 1; i >= 0; --i) {
      weights_(i) /= triangle_(i, i);
      add_multiple(weights_.data(), -weights_(i), &triangle_(0, i), i);
    }
  }

  ColumnMajorMatrix<Scalar> basis_, triangle_;
  Vector<Scalar> next_, cosines_, sines_, right_, weights_;
  Index steps_ = 0;
  bool exhausted_ = true;
};

}  // namespace splitvi::detail

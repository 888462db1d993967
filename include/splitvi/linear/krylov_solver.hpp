#pragma once

#include <cmath>
#include <string_view>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi {

/// Solves with S = G + CᵀD⁻¹C, which it never forms, by conjugate gradients, or by BiCGSTAB(2) if G is not
/// symmetric. The preconditioner is the diagonal of S. Its memory is proportional to the entries of K. Unlike
/// Eigen's iterative solvers, it allocates nothing in a solve and starts no threads.
template <Real Scalar>
class KrylovSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  std::string_view method() const { return shape_.symmetric ? "conjugate gradients" : "BiCGSTAB(2)"; }
  static bool iterative() { return true; }

  void analyze(const Sparse& K, SystemShape shape) {
    shape_ = shape;
    size_ = K.cols() - shape.constraints;
    product_work_ = static_cast<double>(K.nonZeros() + 6 * K.cols());
    for (auto* vector : {&x_, &best_, &shadow_, &product_}) vector->resize(size_);
    for (int k = 0; k < 3; ++k) r_[k] = u_[k] = Vector<Scalar>::Zero(size_);
    rows_.resize(shape.constraints);
  }

  /// Scales S to a unit diagonal.
  /// After it, a solve stops short.
  void set_deadline(detail::Deadline deadline) { deadline_ = deadline; }

  bool factorize(const Sparse& K) {
    const Vector<Scalar> diagonal = K.diagonal();
    inverse_d_ = -diagonal.tail(shape_.constraints).cwiseInverse();
    g_transposed_ = K.topLeftCorner(size_, size_).transpose();
    c_ = K.bottomLeftCorner(shape_.constraints, size_);
    scale_ = diagonal.head(size_);
    detail::for_each_stored(
        c_, [&](int i, int j, int p) { scale_(j) += c_.valuePtr()[p] * c_.valuePtr()[p] * inverse_d_(i); });
    scale_ = scale_.cwiseSqrt().cwiseInverse();
    detail::for_each_stored(
        g_transposed_, [&](int i, int j, int p) { g_transposed_.valuePtr()[p] *= scale_(i) * scale_(j); });
    detail::for_each_stored(c_, [&](int, int j, int p) { c_.valuePtr()[p] *= scale_(j); });
    c_transposed_ = c_.transpose();
    definite_ = true;
    return detail::all_finite(scale_);
  }

  void solve(const Vector<Scalar>& b, Vector<Scalar>& x, Scalar accuracy) {
    rows_ = inverse_d_.cwiseProduct(b.tail(shape_.constraints));
    detail::dot_columns(c_, rows_, r_[0]);
    r_[0] += scale_.cwiseProduct(b.head(size_));
    x_.setZero();
    products_ = 0;
    const Scalar goal = accuracy * accuracy * r_[0].squaredNorm();
    if (shape_.symmetric) {
      run_conjugate_gradients(goal);
    } else {
      run_bicgstab(goal);
    }
    detail::dot_columns(c_transposed_, x_, rows_);
    x.head(size_) = scale_.cwiseProduct(x_);
    x.tail(shape_.constraints) = inverse_d_.cwiseProduct(rows_ - b.tail(shape_.constraints));
  }

  /// False once conjugate gradients have met a direction of negative curvature.
  bool definite() const { return definite_; }

  double factor_work() const { return 10 * product_work_; }
  double solve_work() const { return (products_ + 2) * product_work_; }

 private:
  bool may_go_on() const { return products_ < max_products && !deadline_.passed(); }

  /// Bounds the time between two looks at the time limit. The caller's next solve corrects what is left.
  static constexpr int max_products = 500;

  void apply(const Vector<Scalar>& v, Vector<Scalar>& image) {
    ++products_;
    detail::dot_columns(g_transposed_, v, image);
    if (shape_.constraints == 0) return;
    detail::dot_columns(c_transposed_, v, rows_);
    rows_.array() *= inverse_d_.array();
    detail::dot_columns(c_, rows_, product_);
    image += product_;
  }

  void run_conjugate_gradients(Scalar goal) {
    Vector<Scalar>&residual = r_[0], &direction = u_[0], &image = u_[1];
    direction = residual;
    for (Scalar squared = residual.squaredNorm(); squared > goal && may_go_on();) {
      apply(direction, image);
      const Scalar curvature = direction.dot(image);
      if (curvature < 0) definite_ = false;
      if (!(curvature > 0)) return;
      x_ += (squared / curvature) * direction;
      residual -= (squared / curvature) * image;
      const Scalar previous = squared;
      squared = residual.squaredNorm();
      direction = residual + (squared / previous) * direction;
    }
  }

  /// After Sleijpen and Fokkema. Plain BiCGSTAB stalls on the nearly imaginary spectrum of a game. The
  /// residual does not fall steadily, so the best point is returned.
  void run_bicgstab(Scalar goal) {
    shadow_ = r_[0];
    u_[0].setZero();
    best_.setZero();
    Scalar least = r_[0].squaredNorm(), rho = 1, alpha = 0;
    const auto goes_on = [&] {
      const Scalar squared = r_[0].squaredNorm();
      if (squared < least) {
        least = squared;
        best_ = x_;
      }
      return detail::is_finite(squared) && least > goal && may_go_on();
    };
    for (int j = 0; goes_on(); j = 1 - j) {
      const Scalar next_rho = shadow_.dot(r_[j]), beta = alpha * next_rho / rho;
      rho = next_rho;
      for (int i = 0; i <= j; ++i) u_[i] = r_[i] - beta * u_[i];
      apply(u_[j], u_[j + 1]);
      alpha = rho / shadow_.dot(u_[j + 1]);
      for (int i = 0; i <= j; ++i) r_[i] -= alpha * u_[i + 1];
      apply(r_[j], r_[j + 1]);
      x_ += alpha * u_[0];
      if (j == 1 && goes_on()) rho *= -minimise_residual();
    }
    x_ = best_;
  }

  /// Takes from r₀ its projection on r₁ = Sr₀ and r₂ = Sr₁, and returns the coefficient of r₂.
  Scalar minimise_residual() {
    const Scalar g11 = r_[1].squaredNorm(), g12 = r_[1].dot(r_[2]), g22 = r_[2].squaredNorm();
    const Scalar b1 = r_[1].dot(r_[0]), b2 = r_[2].dot(r_[0]);
    const Scalar second = (g11 * b2 - g12 * b1) / (g11 * g22 - g12 * g12), first = (b1 - g12 * second) / g11;
    x_ += first * r_[0] + second * r_[1];
    r_[0] -= first * r_[1] + second * r_[2];
    u_[0] -= first * u_[1] + second * u_[2];
    return second;
  }

  SystemShape shape_;
  Index size_ = 0;
  Sparse g_transposed_, c_, c_transposed_;
  Vector<Scalar> inverse_d_, scale_;
  Vector<Scalar> x_, best_, shadow_, product_, rows_, r_[3], u_[3];
  double product_work_ = 0;
  int products_ = 30;  // A guess until the first solve.
  bool definite_ = true;
  detail::Deadline deadline_;
};

}  // namespace splitvi

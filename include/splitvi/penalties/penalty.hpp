#pragma once

#include <Eigen/Cholesky>
#include <utility>
#include <vector>

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// A symmetric positive definite matrix H, as one scalar β_i for each block of rows. A rule moves those
/// scalars. A number converts to βI; `block_penalty`, `diagonal_penalty` and `full_penalty` make the other
/// shapes.
template <Real T = double>
class Penalty {
 public:
  using Scalar = T;

  Penalty(Scalar beta) : values_(Vector<Scalar>::Constant(1, beta)) {
    detail::require_positive("the penalty", beta);
  }

  /// β_i I on consecutive blocks of rows.
  Penalty(const Dense auto& betas, const std::vector<Index>& block_sizes)
      : values_(detail::to_vector<Scalar>("the penalties", betas)), starts_{0} {
    detail::require_size("block_sizes", static_cast<Index>(block_sizes.size()), blocks());
    for (const Index size : block_sizes) {
      detail::require(size >= 1, "a block's size", size, "at least 1");
      starts_.push_back(starts_.back() + size);
    }
    for (Index i = 0; i < blocks(); ++i) {
      if (values_(i) > 0 && detail::is_finite(values_(i))) continue;
      detail::require_positive(detail::join("penalty ", i), values_(i));
    }
    diagonal_.resize(starts_.back());
    for (Index i = 0; i < blocks(); ++i) set(i, values_(i));
  }

  /// β·H₀ as one block, where H₀ is full and β starts at 1.
  static Penalty full(const Dense auto& matrix) {
    Penalty penalty;
    penalty.append(matrix, "a full penalty");
    return penalty;
  }

  /// β_i·H_i on consecutive blocks of rows, where each H_i is full and each β_i starts at 1.
  template <Dense H>
  explicit Penalty(const std::vector<H>& matrices) : Penalty() {
    for (const H& matrix : matrices) append(matrix, detail::join("penalty ", blocks()));
  }

  /// Gives a scalar penalty its size, and checks the size of any other.
  void fit(std::string_view name, Index rows) {
    if (starts_.empty()) {
      starts_ = {0, rows};
      diagonal_.setConstant(rows, values_(0));
    }
    detail::require_size(name, diagonal_.size(), rows);
  }

  Index blocks() const { return values_.size(); }
  const Vector<Scalar>& values() const { return values_; }
  const Vector<Scalar>& diagonal() const { return diagonal_; }
  bool is_diagonal() const { return shapes_.empty(); }

  /// The rows of a vector that belong to one block.
  auto rows_of(Index block, Dense auto& vector) const {
    const auto i = static_cast<std::size_t>(block);
    return vector.segment(starts_[i], starts_[i + 1] - starts_[i]);
  }

  void set(Index block, Scalar beta) {
    values_(block) = beta;
    auto rows = rows_of(block, diagonal_);
    for (Index i = 0; i < rows.size(); ++i) rows(i) = is_diagonal() ? beta : beta * shape(block).matrix(i, i);
  }

  /// out = Hv.
  void apply(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    if (is_diagonal()) {
      out = diagonal_.cwiseProduct(v);
    } else {
      out.resize(v.size());
      for (Index i = 0; i < blocks(); ++i) multiply_block(i, shape(i).matrix, values_(i), v, out);
    }
  }

  /// out = H⁻¹v.
  void apply_inverse(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    if (is_diagonal()) {
      out = v.cwiseQuotient(diagonal_);
    } else {
      out.resize(v.size());
      for (Index i = 0; i < blocks(); ++i) multiply_block(i, shape(i).inverse, 1 / values_(i), v, out);
    }
  }

 private:
  struct Shape {
    Matrix<Scalar> matrix, inverse;
  };

  Penalty() : starts_{0} {}

  const Shape& shape(Index block) const { return shapes_[static_cast<std::size_t>(block)]; }

  void append(const Matrix<Scalar>& matrix, std::string_view name) {
    const Index size = matrix.rows();
    detail::require_size("a row of the penalty", matrix.cols(), size);
    detail::require_finite("the penalty", matrix);
    Matrix<Scalar> symmetric = (matrix + matrix.transpose()) / 2;
    const Eigen::LLT<Matrix<Scalar>> factor(symmetric);
    if (!symmetric.isApprox(matrix) || factor.info() != Eigen::Success) {
      detail::reject(name, " must be symmetric and positive definite");
    }
    shapes_.push_back({std::move(symmetric), factor.solve(Matrix<Scalar>::Identity(size, size))});
    starts_.push_back(starts_.back() + size);
    values_.conservativeResize(blocks() + 1);
    diagonal_.conservativeResize(starts_.back());
    set(blocks() - 1, 1);
  }

  void multiply_block(Index block, const Matrix<Scalar>& matrix, Scalar factor, const Vector<Scalar>& v,
                      Vector<Scalar>& out) const {
    const Index start = starts_[static_cast<std::size_t>(block)];
    for (Index j = 0; j < matrix.cols(); ++j) {
      Scalar sum = 0;
      for (Index i = 0; i < matrix.rows(); ++i) sum += matrix(i, j) * v(start + i);
      out(start + j) = factor * sum;
    }
  }

  Vector<Scalar> values_, diagonal_;
  std::vector<Index> starts_;
  std::vector<Shape> shapes_;
};

/// β_i I on consecutive blocks of the given sizes.
template <Dense Betas>
Penalty<typename Betas::Scalar> block_penalty(const Betas& betas, const std::vector<Index>& block_sizes) {
  return {betas, block_sizes};
}

/// β_i I on consecutive blocks of `block_size` rows.
template <Dense Betas, std::integral Size>
Penalty<typename Betas::Scalar> block_penalty(const Betas& betas, Size block_size) {
  return {betas, std::vector<Index>(static_cast<std::size_t>(betas.size()), static_cast<Index>(block_size))};
}

/// One symmetric positive definite matrix for each block of rows, which a rule scales by a factor of its own.
template <class H>
auto block_penalty(const std::vector<H>& matrices) {
  static_assert(Dense<H>,
                "splitvi: block_penalty takes a std::vector of dense matrices, or penalties and block sizes");
  return Penalty<typename H::Scalar>(matrices);
}

/// One β for each row.
template <Dense Betas>
Penalty<typename Betas::Scalar> diagonal_penalty(const Betas& betas) {
  return block_penalty(betas, 1);
}

/// A symmetric positive definite matrix, which a rule scales as a whole.
template <Dense H>
Penalty<typename H::Scalar> full_penalty(const H& matrix) {
  return Penalty<typename H::Scalar>::full(matrix);
}

}  // namespace splitvi

#pragma once

#include <Eigen/Cholesky>
#include <utility>
#include <vector>

#include "splitvi/core/storage.hpp"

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
    for (Index i = 0; i < blocks(); ++i) rows_of(i, diagonal_).setConstant(values_(i));
  }

  /// β·H₀ as one block, where H₀ is full and β starts at 1.
  static Penalty full(const Dense auto& matrix) {
    detail::require_size("a row of the penalty", matrix.cols(), matrix.rows());
    detail::require_finite("the penalty", matrix);
    Penalty penalty(1);
    penalty.shape_ = (matrix + matrix.transpose()) / 2;
    const Eigen::LLT<Matrix<Scalar>> factor(penalty.shape_);
    if (!penalty.shape_.isApprox(matrix) || factor.info() != Eigen::Success) {
      detail::reject("a full penalty must be symmetric and positive definite");
    }
    penalty.inverse_shape_ = factor.solve(Matrix<Scalar>::Identity(matrix.rows(), matrix.rows()));
    penalty.starts_ = {0, matrix.rows()};
    penalty.diagonal_ = penalty.shape_.diagonal();
    return penalty;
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
  bool is_diagonal() const { return shape_.size() == 0; }

  /// The rows of a vector that belong to one block.
  auto rows_of(Index block, Dense auto& vector) const {
    const auto i = static_cast<std::size_t>(block);
    return vector.segment(starts_[i], starts_[i + 1] - starts_[i]);
  }

  void set(Index block, Scalar beta) {
    values_(block) = beta;
    if (is_diagonal()) {
      rows_of(block, diagonal_).setConstant(beta);
    } else {
      diagonal_ = beta * shape_.diagonal();
    }
  }

  /// out = Hv.
  void apply(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    if (is_diagonal()) {
      out = diagonal_.cwiseProduct(v);
    } else {
      out.noalias() = values_(0) * (shape_ * v);
    }
  }

  /// out = H⁻¹v.
  void apply_inverse(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    if (is_diagonal()) {
      out = v.cwiseQuotient(diagonal_);
    } else {
      out.noalias() = (1 / values_(0)) * (inverse_shape_ * v);
    }
  }

 private:
  Vector<Scalar> values_, diagonal_;
  std::vector<Index> starts_;
  Matrix<Scalar> shape_, inverse_shape_;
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

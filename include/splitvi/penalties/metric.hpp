#pragma once

#include <vector>

#include "splitvi/core/norms.hpp"
#include "splitvi/penalties/penalty.hpp"

namespace splitvi::detail {

/// What is known of Q = AᵀHA + σI, the matrix that a sub-VI adds to its operator. The map and the penalty are
/// passed to each call, so that their owner may move.
template <Real Scalar>
class Metric {
 public:
  template <LinearMap<Scalar> A>
  explicit Metric(const A& map) : diagonal_(map.cols()) {
    if constexpr (HasEntries<A, Scalar>) {
      std::vector<bool> seen(static_cast<std::size_t>(map.rows()));
      one_entry_a_row_ = true;
      for_each_entry<Scalar>(map, [&](Index i, Index /*j*/, Scalar /*value*/) {
        one_entry_a_row_ = one_entry_a_row_ && !seen[static_cast<std::size_t>(i)];
        seen[static_cast<std::size_t>(i)] = true;
      });
    }
  }

  /// Needed whenever H or σ has changed.
  template <LinearMap<Scalar> A>
  void update(const A& map, const Penalty<Scalar>& H, Scalar proximal) {
    ++version_;
    proximal_ = proximal;
    is_diagonal_ = one_entry_a_row_ && H.is_diagonal();
    diagonal_.setConstant(proximal);
    if constexpr (HasEntries<A, Scalar>) {
      const Vector<Scalar>& h = H.diagonal();
      for_each_entry<Scalar>(map,
                             [&](Index i, Index j, Scalar value) { diagonal_(j) += h(i) * value * value; });
    }
    if (is_diagonal_) {
      norm_ = max_norm(diagonal_);
      least_ = diagonal_.size() > 0 ? diagonal_.minCoeff() : 1;
      return;
    }
    const bool first = rows_.size() != map.rows() || direction_.size() != map.cols();
    if (first) {
      rows_.resize(map.rows());
      weighted_.resize(map.rows());
      image_.resize(map.cols());
      direction_ = scattered<Scalar>(map.cols()).array() - Scalar(0.25);
    }
    const auto product = [&](const Vector<Scalar>& x, Vector<Scalar>& out) { apply(map, H, x, out); };
    norm_ = largest_eigenvalue(product, direction_, image_, first ? 10 : 3);
  }

  /// out = Qx.
  template <LinearMap<Scalar> A>
  void apply(const A& map, const Penalty<Scalar>& H, const Vector<Scalar>& x, Vector<Scalar>& out) {
    if (is_diagonal_) {
      out = diagonal_.cwiseProduct(x);
      return;
    }
    multiply(map, x, rows_);
    H.apply(rows_, weighted_);
    multiply_transpose(map, weighted_, out);
    if (proximal_ != 0) out += proximal_ * x;
  }

  bool is_diagonal() const { return is_diagonal_; }
  /// Needs the entries of A, and leaves out those of H off its diagonal.
  const Vector<Scalar>& diagonal() const { return diagonal_; }
  /// Holds only where Q is diagonal.
  Scalar least() const { return least_; }

  /// ‖Q‖₂, roughly unless Q is diagonal.
  Scalar norm() const { return norm_; }
  Scalar proximal() const { return proximal_; }
  Index version() const { return version_; }

 private:
  Vector<Scalar> diagonal_, rows_, weighted_, direction_, image_;
  Scalar proximal_ = 0, norm_ = 0, least_ = 0;
  Index version_ = 0;
  bool one_entry_a_row_ = false, is_diagonal_ = false;
};

}  // namespace splitvi::detail

#pragma once

#include <algorithm>
#include <vector>

#include "splitvi/accuracy/map_sizes.hpp"
#include "splitvi/accuracy/norms.hpp"
#include "splitvi/penalties/penalty.hpp"

namespace splitvi::detail {

/// What is known of Q = AᵀHA + diag(σ), the matrix that a sub-VI adds to its operator. The map and the
/// penalty are passed to each call, so that their owner may move.
template <Real Scalar>
class Metric {
 public:
  template <LinearMap<Scalar> A>
  explicit Metric(const A& map)
      : sizes_(map), diagonal_(map.cols()), proximal_(filled<Scalar>(map.cols(), 0)) {
    if constexpr (HasEntries<A, Scalar>) {
      std::vector<bool> seen(static_cast<std::size_t>(map.rows()));
      one_entry_a_row_ = true;
      for_each_entry<Scalar>(map, [&](Index i, Index /*j*/, Scalar /*value*/) {
        one_entry_a_row_ = one_entry_a_row_ && !seen[static_cast<std::size_t>(i)];
        seen[static_cast<std::size_t>(i)] = true;
      });
    }
  }

  /// σ, which `update` must follow.
  Vector<Scalar>& proximal() { return proximal_; }

  /// Needed whenever H or σ has changed.
  template <LinearMap<Scalar> A>
  void update(const A& map, const Penalty<Scalar>& H) {
    ++version_;
    is_diagonal_ = one_entry_a_row_ && H.is_diagonal();
    diagonal_ = proximal_;
    if constexpr (HasEntries<A, Scalar>) {
      const Vector<Scalar>& h = H.diagonal();
      for_each_entry<Scalar>(map,
                             [&](Index i, Index j, Scalar value) { diagonal_(j) += h(i) * value * value; });
    }
    if (is_diagonal_) {
      norm_ = max_norm(diagonal_);
      least_ =
          diagonal_.size() > 0 ? *std::min_element(diagonal_.data(), diagonal_.data() + diagonal_.size()) : 1;
      return;
    }
    const bool first = rows_.size() != map.rows() || direction_.size() != map.cols();
    if (first) {
      rows_.resize(map.rows());
      weighted_.resize(map.rows());
      image_.resize(map.cols());
      direction_ = power_start<Scalar>(map.cols());
    }
    const auto product = [&](const Vector<Scalar>& x, Vector<Scalar>& out) { apply(map, H, x, out); };
    norm_ = largest_eigenvalue(product, direction_, image_, first ? 10 : 3);
    if constexpr (!HasEntries<A, Scalar>) {
      rows_ = H.diagonal().cwiseSqrt();
      sizes_.column_norms(map, rows_, image_);
      add_entrywise_product(diagonal_, image_, image_);
    }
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
    add_entrywise_product(out, proximal_, x);
  }

  bool is_diagonal() const { return is_diagonal_; }
  /// It leaves out the entries of H off its diagonal, and is only sampled where A has no entries.
  const Vector<Scalar>& diagonal() const { return diagonal_; }
  /// Holds only where Q is diagonal.
  Scalar least() const { return least_; }

  /// ‖Q‖₂, roughly unless Q is diagonal.
  Scalar norm() const { return norm_; }
  const Vector<Scalar>& proximal() const { return proximal_; }
  Index version() const { return version_; }

 private:
  MapSizes<Scalar> sizes_;
  Vector<Scalar> diagonal_, proximal_, rows_, weighted_, direction_, image_;
  Scalar norm_ = 0, least_ = 0;
  Index version_ = 0;
  bool one_entry_a_row_ = false, is_diagonal_ = false;
};

}  // namespace splitvi::detail

#pragma once

#include <utility>
#include <vector>

#include "splitvi/linear/detail/sparse_algebra.hpp"
#include "splitvi/penalties/detail/cone_barrier_penalty.hpp"

namespace splitvi::detail {

/// The operator Mx + q on l ≤ Ax ≤ u and some second-order cones, as it is put together.
template <Real Scalar>
class ConicForm {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;
  static constexpr Scalar no_bound = affine::no_bound<Scalar>;

  Index add_variable(Scalar cost = 0) {
    q_.push_back(cost);
    return std::ssize(q_) - 1;
  }

  Index add_row(Scalar lower, Scalar upper) {
    l_.push_back(lower);
    u_.push_back(upper);
    return std::ssize(l_) - 1;
  }

  void add_bounds(Index j, Scalar lower, Scalar upper) { add_to_A(add_row(lower, upper), j, 1); }
  void add_to_q(Index j, Scalar value) { q_[static_cast<std::size_t>(j)] += value; }
  void add_to_M(Index i, Index j, Scalar value) {
    M_.emplace_back(static_cast<int>(i), static_cast<int>(j), value);
  }
  void add_to_A(Index i, Index j, Scalar value) {
    A_.emplace_back(static_cast<int>(i), static_cast<int>(j), value);
  }

  /// ‖x(start), …, x(start + size − 1)‖₂ ≤ slope·x(axis).
  void add_cone(Index axis, Scalar slope, Index start, Index size) {
    if (slope == 0 || size == 0) {
      add_bounds(axis, 0, no_bound);
      for (Index j = start; j < start + size; ++j) add_bounds(j, 0, 0);
      return;
    }
    cones_.variables.push_back(axis);
    cones_.factors.push_back(slope);
    for (Index j = start; j < start + size; ++j) {
      cones_.variables.push_back(j);
      cones_.factors.push_back(1);
    }
    cones_.starts.push_back(std::ssize(cones_.variables));
  }

  /// The entries that the cones add to M.
  double cone_entries() const {
    double entries = 0;
    cones_.for_each([&](Index /*c*/, Index /*first*/, Index d) { entries += static_cast<double>(d * d); });
    return entries;
  }

  /// Follows the last addition.
  void finish() {
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      for (Index j = first; j < first + d; ++j) {
        for (Index i = first; i < first + d; ++i) add_to_M(cones_.variable(i), cones_.variable(j), 0);
      }
    });
    keep_cones_unfixed();
  }

  Sparse M() const { return matrix(M_, std::ssize(q_)); }
  Sparse A() const { return matrix(A_, std::ssize(l_)); }
  Vector<Scalar> q() const { return vector(q_); }
  Vector<Scalar> l() const { return vector(l_); }
  Vector<Scalar> u() const { return vector(u_); }
  const Cones<Scalar>& cones() const { return cones_; }

 private:
  using Entries = std::vector<Eigen::Triplet<Scalar>>;

  /// An equation with one entry would fix its variable, whose multiplier could then not be told from its
  /// cone's. Such a row gets a second entry, on a variable that is fixed at zero.
  void keep_cones_unfixed() {
    std::vector<char> in_cone(q_.size());
    for (const Index j : cones_.variables) in_cone[static_cast<std::size_t>(j)] = 1;
    std::vector<Index> weights(l_.size());
    for (const auto& entry : A_) {
      if (entry.value() != 0)
        weights[static_cast<std::size_t>(entry.row())] +=
            in_cone[static_cast<std::size_t>(entry.col())] != 0 ? 1 : 2;
    }
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] != 1 || l_[i] != u_[i]) continue;
      const Index zero = add_variable();
      add_bounds(zero, 0, 0);
      add_to_A(static_cast<Index>(i), zero, 1);
    }
  }

  Sparse matrix(const Entries& entries, Index rows) const {
    Sparse whole(rows, std::ssize(q_));
    whole.setFromTriplets(entries.begin(), entries.end());
    return whole;
  }

  static Vector<Scalar> vector(const std::vector<Scalar>& values) {
    return Eigen::Map<const Vector<Scalar>>(values.data(), std::ssize(values));
  }

  Entries M_, A_;
  std::vector<Scalar> q_, l_, u_;
  Cones<Scalar> cones_;
};

}  // namespace splitvi::detail

#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <numeric>

#include "splitvi/linear/linear_solver.hpp"

namespace splitvi::detail {

/// An order of elimination for the pattern of K + Kᵀ, and the size of its factor L, found without forming L.
/// The order is Eigen's approximate minimum degree, rearranged so that each subtree is contiguous.
class Elimination {
 public:
  template <Real Scalar>
  Elimination(const Eigen::SparseMatrix<Scalar>& K, bool symmetric) : size_(static_cast<int>(K.cols())) {
    const bool nearly_full = 4 * K.nonZeros() >= 3 * K.cols() * K.cols();
    if (nearly_full) {
      take_as_full();
    } else {
      take_pattern(K);
      if (!symmetric) take_pattern(Pattern(Pattern(pattern().transpose()) + pattern()));
      set_order(minimum_degree_order());
    }
    find_parents();
    make_subtrees_contiguous();
    count_columns();
  }

  int size() const { return size_; }
  /// The row of K that is eliminated at each step, and the inverse of that map.
  const Indices& order() const { return order_; }
  const Indices& step() const { return step_; }
  /// The first row below the diagonal in column j of L, or `size()`.
  int parent(int j) const { return parent_(j); }
  /// The entries in column j of L, with the diagonal.
  int count(int j) const { return count_(j); }

  /// Whether two columns of L are leaves with the same rows below their diagonals. A dense block beside a
  /// diagonal one gives long runs of those.
  bool are_twins(int i, int j) const {
    if (first_descendant_(i) != i || first_descendant_(j) != j || count_(i) != count_(j)) return false;
    const int a = order_(i), b = order_(j);
    for (int p = starts_(a), q = starts_(b), left = count_(j) - 1; left > 0; --left) {
      if (neighbours_(p) == a) ++p;
      if (neighbours_(q) == b) ++q;
      if (neighbours_(p++) != neighbours_(q++)) return false;
    }
    return true;
  }

  double entries() const { return count_.cast<double>().sum(); }
  /// The multiplications of a symmetric factorisation.
  double multiplications() const { return count_.cast<double>().squaredNorm() / 2; }

  /// Calls `visit(i)` for each entry (i, j) of the reordered K + Kᵀ, or of a pattern with the same factor.
  template <std::invocable<int> Visit>
  void for_each_neighbour(int j, const Visit& visit) const {
    for (int p = starts_(order_(j)); p < starts_(order_(j) + 1); ++p) visit(step_(neighbours_(p)));
  }

 private:
  using Pattern = Eigen::SparseMatrix<float>;

  template <Real Scalar>
  void take_pattern(const Eigen::SparseMatrix<Scalar>& matrix) {
    starts_ = Eigen::Map<const Indices>(matrix.outerIndexPtr(), size_ + 1);
    neighbours_ = Eigen::Map<const Indices>(matrix.innerIndexPtr(), matrix.nonZeros());
  }

  /// A full first row and column fill the whole factor, and take only 2n entries to say so.
  void take_as_full() {
    starts_.setZero(size_ + 1);
    neighbours_.setZero(Index{2} * size_);
    std::iota(starts_.begin() + 1, starts_.end(), size_);
    std::iota(neighbours_.begin(), neighbours_.begin() + size_, 0);
    set_order(neighbours_.head(size_));
  }

  Pattern pattern() const {
    Pattern matrix(size_, size_);
    matrix.resizeNonZeros(neighbours_.size());
    std::copy(starts_.begin(), starts_.end(), matrix.outerIndexPtr());
    std::copy(neighbours_.begin(), neighbours_.end(), matrix.innerIndexPtr());
    matrix.coeffs().setOnes();
    return matrix;
  }

  Indices minimum_degree_order() const {
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> permutation(size_);
    const Pattern matrix = pattern();
    Eigen::AMDOrdering<int>{}(matrix.selfadjointView<Eigen::Lower>(), permutation);
    return permutation.indices();
  }

  void set_order(const Indices& order) {
    order_ = order;
    step_.resize(size_);
    for (int j = 0; j < size_; ++j) step_(order_(j)) = j;
  }

  /// Liu's algorithm, with path compression.
  void find_parents() {
    parent_.setConstant(size_, size_);
    Indices ancestor = parent_;
    for (int j = 0; j < size_; ++j) {
      for_each_neighbour(j, [&](int i) {
        while (i < j) {
          const int next = ancestor(i);
          ancestor(i) = j;
          if (next == size_) parent_(i) = j;
          i = next;
        }
      });
    }
  }

  /// Renumbers the tree in postorder, which leaves the fill as it is.
  void make_subtrees_contiguous() {
    Indices subtree = Indices::Ones(size_ + 1);
    for (int j = 0; j < size_; ++j) subtree(parent_(j)) += subtree(j);
    Indices place(size_ + 1), free_end(size_ + 1), order(size_), parent(size_);
    place(size_) = free_end(size_) = size_;
    first_descendant_.resize(size_);
    for (int j = size_ - 1; j >= 0; --j) {
      place(j) = free_end(j) = free_end(parent_(j)) - 1;
      free_end(parent_(j)) -= subtree(j);
      order(place(j)) = order_(j);
      parent(place(j)) = place(parent_(j));
      first_descendant_(place(j)) = place(j) - subtree(j) + 1;
    }
    parent_ = parent;
    set_order(order);
  }

  /// After Gilbert, Ng and Peyton. Row i of L is a subtree. It adds 1 at each of its leaves, and takes 1 away
  /// where successive leaves meet and above its root, so sums over subtrees count the rows in each column.
  void count_columns() {
    count_.setZero(size_ + 1);
    Indices last_leaf = Indices::Constant(size_, -1), last_seen = last_leaf, merged_into(size_ + 1);
    std::iota(merged_into.begin(), merged_into.end(), 0);
    const auto open_ancestor = [&](int j) {
      while (merged_into(j) != j) j = merged_into(j) = merged_into(merged_into(j));
      return j;
    };
    for (int j = 0; j < size_; ++j) {
      if (first_descendant_(j) == j) ++count_(j);
      --count_(parent_(j));
      for_each_neighbour(j, [&](int i) {
        if (i <= j) return;
        if (last_seen(i) < first_descendant_(j)) {
          ++count_(j);
          if (last_leaf(i) >= 0) --count_(open_ancestor(last_leaf(i)));
          last_leaf(i) = j;
        }
        last_seen(i) = j;
      });
      merged_into(j) = parent_(j);
    }
    for (int j = 0; j < size_; ++j) count_(parent_(j)) += count_(j);
    count_.conservativeResize(size_);
  }

  int size_;
  Indices starts_, neighbours_, order_, step_, parent_, first_descendant_, count_;
};

}  // namespace splitvi::detail

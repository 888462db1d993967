#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "splitvi/models/consensus/detail/agent.hpp"
#include "splitvi/operators/zero_operator.hpp"
#include "splitvi/parallel/team.hpp"
#include "splitvi/sets/whole_space.hpp"
#include "splitvi/subvi/automatic_sub_vi.hpp"

namespace splitvi::consensus {

template <Real S, Team T>
class Splitting;

/// Find y ∈ Y, and x_i ∈ X_i and λ_i for each block i, with
///
///     (x' − x_i)ᵀ(f_i(x_i) − λ_i) ≥ 0  for all x' ∈ X_i
///     (y' − y)ᵀ(g(y) + Σλ_i) ≥ 0       for all y' ∈ Y
///     x_i − y = b_i
///
/// Each process gives the same g and Y, and adds its own blocks. They are checked when a solver takes them,
/// so that one process's mistake reaches all.
template <Real T = double>
class Problem {
 public:
  using Scalar = T;

  /// `size` is that of y and of every x_i.
  template <class G = ZeroOperator, class Y = WholeSpace, class Policy = AutomaticSubVi>
  explicit Problem(Index size, G g = {}, Y set = {}, Policy policy = {})
      : size_(size), shared_(recipe(std::move(g), std::move(set), std::move(policy))) {}

  /// An empty b stands for zero. Blocks run on several threads at once, so they must share no state that they
  /// write.
  template <class F, class X = WholeSpace, class Policy = AutomaticSubVi>
  void add_block(F f, X set = {}, Vector<Scalar> b = {}, Policy policy = {}) {
    blocks_.push_back({recipe(std::move(f), std::move(set), std::move(policy)), std::move(b)});
  }

  Index size() const { return size_; }

  /// In this process.
  Index blocks() const { return std::ssize(blocks_); }

 private:
  template <Real, Team>
  friend class Splitting;

  /// Makes an agent of the given size, once.
  using Recipe = std::function<std::unique_ptr<detail::consensus::Agent<Scalar>>(Index)>;

  struct Entry {
    Recipe recipe;
    Vector<Scalar> b;
  };

  template <class F, class X, class Policy>
  static Recipe recipe(F f, X set, Policy policy) {
    static_assert(detail::is_valid_block<Block<F, X, Identity>, Scalar>());
    return [f = std::move(f), set = std::move(set), policy = std::move(policy)](Index size) mutable {
      return std::make_unique<detail::consensus::AgentOf<Scalar, F, X, Policy>>(std::move(f), std::move(set),
                                                                                std::move(policy), size);
    };
  }

  Index size_;
  Recipe shared_;
  std::vector<Entry> blocks_;
};

template <class... Parts>
Problem(Index, Parts...) -> Problem<detail::ScalarOf<Parts...>>;

}  // namespace splitvi::consensus

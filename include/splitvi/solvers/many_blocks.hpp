// `Problem{block, block, block, …, b}`. Alternating over three blocks can diverge (Chen, He, Ye and Yuan), so
// all blocks after the first are joined into y, and one sub-VI solves for them together.
#pragma once

#include <tuple>
#include <utility>

#include "splitvi/core/problem.hpp"
#include "splitvi/maps/detail/side_by_side.hpp"
#include "splitvi/operators/block_diagonal.hpp"
#include "splitvi/sets/product.hpp"

namespace splitvi {
namespace detail {

template <Real Scalar, class... Blocks>
struct JoinedOperator : BlockDiagonal<Scalar, typename Blocks::OperatorType...> {
  static_assert((is_valid_block<Blocks, Scalar>() && ...));

  using BlockDiagonal<Scalar, typename Blocks::OperatorType...>::BlockDiagonal;
  using Joined = Block<JoinedOperator, Product<typename Blocks::SetType...>,
                       SideBySide<Scalar, typename Blocks::MapType...>>;

  /// Each operator meets only its own set.
  static constexpr bool fits_its_set =
      (resolves_on<typename Blocks::OperatorType, typename Blocks::SetType, Scalar>(
           !JoinedOperator::by_resolvents) &&
       ...);

  static Joined join(Blocks... blocks, const Dense auto& /*b*/) {
    return {JoinedOperator{Part{std::move(blocks.f), blocks.size()}...},
            typename Joined::SetType{Part{std::move(blocks.set), blocks.size()}...},
            typename Joined::MapType{std::move(blocks.map)...}};
  }
};

/// The problem of a first block, the `Later` ones so far, and the `Rest` of the arguments, which end with b.
template <class First, class Later, class... Rest>
struct ManyBlocks {
  static_assert(sizeof(First) == 0,
                "splitvi: a Problem takes its blocks, each as Block{f, X, A}, and then the vector b");
};

template <class First, class... Later, class F, class X, class A, class... Rest>
struct ManyBlocks<First, std::tuple<Later...>, Block<F, X, A>, Rest...>
    : ManyBlocks<First, std::tuple<Later..., Block<F, X, A>>, Rest...> {};

template <class First, class... Later, Dense B>
struct ManyBlocks<First, std::tuple<Later...>, B> {
  using Scalar = typename B::Scalar;
  using Joined = typename JoinedOperator<Scalar, Later...>::Joined;
};

}  // namespace detail

// The third block is spelled out, because Clang 14 forms the result before it checks a constraint.
template <AnyBlock First, AnyBlock Second, class F, class X, class A, class... Rest>
Problem(First, Second, Block<F, X, A>, Rest...)
    -> Problem<typename detail::ManyBlocks<First, std::tuple<Second>, Block<F, X, A>, Rest...>::Scalar, First,
               typename detail::ManyBlocks<First, std::tuple<Second>, Block<F, X, A>, Rest...>::Joined>;

}  // namespace splitvi

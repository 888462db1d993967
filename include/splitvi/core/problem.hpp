#pragma once

#include <optional>
#include <utility>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi {

/// One block of unknowns: its operator f, its set X and its map A. `Problem` checks each against its concept.
/// All three are copied; to keep a large matrix uncopied, pass `std::cref(A)` or an `Eigen::Map`.
template <class F, class X, class A>
struct Block {
  using OperatorType = F;
  using SetType = X;
  using MapType = A;

  template <class GivenMap>
  Block(F given_operator, X given_set, GivenMap&& given_map)
      : f(std::move(given_operator)),
        set(std::move(given_set)),
        map(detail::store(std::forward<GivenMap>(given_map))) {}

  Index size() const { return map.cols(); }

  F f;
  X set;
  A map;
};

template <class F, class X, class GivenMap>
Block(F, X, GivenMap&&) -> Block<F, X, detail::Stored<GivenMap>>;

namespace detail {

/// The map of a block that no constraint touches, and of a block that is absent.
struct ZeroMap {
  Index row_count, column_count;

  Index rows() const { return row_count; }
  Index cols() const { return column_count; }
  static void apply(const Dense auto& /*x*/, Dense auto& out) { out.setZero(); }
  static void apply_transpose(const Dense auto& /*v*/, Dense auto& out) { out.setZero(); }
  template <class Visit>
  static void for_each_entry(Visit&& /*visit*/) {}
};

/// The operator and the set of a block with no unknowns.
struct Nothing {
  static constexpr bool zero = true;
  static constexpr bool separable = true;
  static constexpr bool whole_space = true;

  void operator()(const Dense auto& /*x*/, Dense auto& /*value*/) const {}
  static void resolvent(Dense auto& /*x*/, Real auto /*step*/) {}
  static void diagonal_resolvent(Dense auto& /*x*/, const Dense auto& /*steps*/) {}
  static void project(Dense auto& /*x*/) {}
  static float support(const Dense auto& /*direction*/) { return 0; }
  static double cocoercivity() { return infinity<double>; }
};

using NoBlock = Block<Nothing, Nothing, ZeroMap>;

template <class B, class Scalar>
constexpr bool is_valid_block() {
  static_assert(
      Operator<typename B::OperatorType, Scalar>,
      "splitvi: an operator needs a call f(x) that returns a vector, a call f(x, value) that fills one, "
      "or a member resolvent(x, step). To minimise a function, give its gradient");
  static_assert(Set<typename B::SetType, Scalar>,
                "splitvi: a set needs a member project(x), or must be a callable that projects");
  static_assert(
      !Composite<typename B::OperatorType, Scalar> ||
          resolves_on<typename B::OperatorType, typename B::SetType, Scalar>(true),
      "splitvi: a resolvent beside a call needs the WholeSpace, or it and the set must be separable. "
      "Otherwise give it a block of its own, tied to a copy by an Identity");
  static_assert(LinearMap<typename B::MapType, Scalar>,
                "splitvi: a map must be an Eigen matrix of b's scalar type, or have rows(), cols(), "
                "apply(x, out) and apply_transpose(v, out). The order is Block{operator, set, map}");
  return true;
}

}  // namespace detail

/// Find x ∈ X, y ∈ Y and λ with
///
///     (x' − x)ᵀ(f(x) − Aᵀλ) ≥ 0  for all x' ∈ X
///     (y' − y)ᵀ(g(y) − Bᵀλ) ≥ 0  for all y' ∈ Y
///     Ax + By = b
template <Real T, class XBlock, class YBlock = detail::NoBlock>
class Problem {
  static_assert(detail::is_valid_block<XBlock, T>() && detail::is_valid_block<YBlock, T>());

 public:
  using Scalar = T;
  using XBlockType = XBlock;
  using YBlockType = YBlock;
  static constexpr bool has_y = !std::same_as<YBlock, detail::NoBlock>;

  Problem(XBlock x, YBlock y, const Dense auto& b)
      : x_(std::move(x)), y_(std::move(y)), b_(detail::to_finite_vector<Scalar>("b", b)) {
    validate(x_, "f", "X", "A");
    validate(y_, "g", "Y", "B");
  }

  /// Three or more blocks and then b, with solvers/many_blocks.hpp. y holds all blocks after the first, in
  /// order.
  template <class... Rest>
    requires(sizeof...(Rest) >= 3)
  Problem(XBlock x, Rest... rest)
      : Problem(std::move(x), YBlock::OperatorType::join(movable(rest)...),
                std::get<sizeof...(Rest) - 1>(std::tie(rest...))) {}

  /// One block, with Ax = b.
  Problem(XBlock x, const Dense auto& b)
    requires(!has_y)
      : Problem(std::move(x), YBlock({}, {}, detail::ZeroMap{b.size(), 0}), b) {}

  /// No coupling. `size` is needed where neither f nor X has a `size()`.
  Problem(typename XBlock::OperatorType f, typename XBlock::SetType set, std::optional<Index> size = {})
    requires std::same_as<typename XBlock::MapType, detail::ZeroMap>
      : Problem(uncoupled(std::move(f), std::move(set), size), Vector<Scalar>()) {}

  XBlock& x_block() { return x_; }
  const XBlock& x_block() const { return x_; }
  YBlock& y_block() { return y_; }
  const YBlock& y_block() const { return y_; }
  const Vector<Scalar>& b() const { return b_; }

 private:
  /// A block may be moved from, and b may not.
  template <class Given>
  static std::conditional_t<Dense<Given>, Given&, Given&&> movable(Given& given) {
    return static_cast<std::conditional_t<Dense<Given>, Given&, Given&&>>(given);
  }

  static XBlock uncoupled(typename XBlock::OperatorType f, typename XBlock::SetType set,
                          std::optional<Index> size) {
    if (!size) size = detail::size_of(f);
    if (!size) size = detail::size_of(set);
    if (!size)
      detail::reject("the size of x is unknown, as neither f nor X has one: write Problem{f, X, size}");
    detail::require(*size >= 0, "size", *size, "at least 0");
    return {std::move(f), std::move(set), detail::ZeroMap{0, *size}};
  }

  template <class B>
  void validate(const B& block, std::string_view f, std::string_view set, std::string_view map) const {
    if (block.map.rows() != b_.size()) {
      detail::reject(map, " has ", block.map.rows(), " rows, but must have ", b_.size(), " to match b");
    }
    const auto require_fit = [&](std::string_view name, Index size) {
      if (size == block.size()) return;
      detail::reject(name, " has size ", size, ", but must have size ", block.size(), " to match ",
                     std::same_as<typename B::MapType, detail::ZeroMap> ? "the other parts" : map);
    };
    require_fit(f, detail::size_of(block.f).value_or(block.size()));
    require_fit(set, detail::size_of(block.set).value_or(block.size()));
    if constexpr (HasEntries<typename B::MapType, Scalar>)
      detail::require_finite_entries<Scalar>(map, block.map);
  }

  XBlock x_;
  YBlock y_;
  Vector<Scalar> b_;
};

namespace detail {
template <class T>
inline constexpr bool is_block = false;

template <class F, class X, class A>
inline constexpr bool is_block<Block<F, X, A>> = true;

template <class T>
inline constexpr bool is_problem = false;

template <class Scalar, class XBlock, class YBlock>
inline constexpr bool is_problem<Problem<Scalar, XBlock, YBlock>> = true;
}  // namespace detail

/// Any instance of `Block`.
template <class T>
concept AnyBlock = detail::is_block<T>;

/// Any instance of `Problem`.
template <class T>
concept AnyProblem = detail::is_problem<T>;

template <AnyBlock XBlock, AnyBlock YBlock, Dense B>
Problem(XBlock, YBlock, const B&) -> Problem<typename B::Scalar, XBlock, YBlock>;

template <AnyBlock XBlock, Dense B>
Problem(XBlock, const B&) -> Problem<typename B::Scalar, XBlock>;

template <class F, class X>
  requires(!AnyBlock<F>)
Problem(F, X, std::optional<Index> = {}) -> Problem<detail::ScalarOf<F, X>, Block<F, X, detail::ZeroMap>>;

}  // namespace splitvi

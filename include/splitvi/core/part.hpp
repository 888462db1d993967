// The parts of a `Product` or a `BlockDiagonal`.
#pragma once

#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "splitvi/core/detail/apply.hpp"

namespace splitvi {

template <std::copy_constructible T>
struct Part;

namespace detail {

/// A list of the types of sets or operators, and what all of them offer.
template <class... Items>
struct Kinds {
  template <class... Others>
  Kinds<Items..., Others...> operator+(Kinds<Others...> /*others*/) const;

  using Scalar = ScalarOf<Items...>;
  static constexpr bool separable = (Separable<Items> && ...);

  template <class S>
  static constexpr bool sets = (Set<const Items, S> && ...);
  template <class S>
  static constexpr bool with_derivatives = (HasDerivative<const Items, S> && ...);
  template <class S>
  static constexpr bool with_supports = (HasSupport<const Items, S> && ...);

  template <class S>
  static constexpr bool operators = (Operator<Items, S> && ...);
  template <class S>
  static constexpr bool callable = (CallableOperator<Items, S> && ...);
  template <class S>
  static constexpr bool affine = (Affine<Items, S> && ...);
  template <class S>
  static constexpr bool with_resolvents = (HasResolvent<Items, S> && ...);
  template <class S>
  static constexpr bool with_diagonal_resolvents = (HasDiagonalResolvent<Items, S> && ...);
  /// These two ask nothing of an item that has no such half.
  template <class S>
  static constexpr bool with_jacobians = ((HasJacobian<Items, S> || SetValued<Items, S>) && ...);
  template <class S>
  static constexpr bool separable_backward = (separates_backward<Items, S>() && ...);
};

/// `Part`, `std::vector` and `std::variant` hold sets or operators, and may be nested. `Type` lists what they
/// hold, and `sized` says whether all of that comes with a size.
template <class T>
struct Contents {
  using Type = Kinds<T>;
  static constexpr bool sized = Sized<T>;
};

template <class... Holders>
using KindsIn = decltype((Kinds<>{} + ... + typename Contents<Holders>::Type{}));

template <class T>
struct Contents<Part<T>> : Contents<T> {
  static constexpr bool sized = true;
};

template <class T>
struct Contents<std::vector<T>> : Contents<T> {};

template <class... Ts>
struct Contents<std::variant<Ts...>> {
  using Type = KindsIn<Ts...>;
  static constexpr bool sized = (Contents<Ts>::sized && ...);
};

template <class T, template <class...> class Template>
inline constexpr bool is_a = false;

template <template <class...> class Template, class... Arguments>
inline constexpr bool is_a<Template<Arguments...>, Template> = true;

template <class T>
inline constexpr bool is_part = false;

template <class T>
inline constexpr bool is_part<Part<T>> = true;

/// Calls visit(item, start, size) for each set or operator in `holder`, and returns the end of the last.
/// `size` is that of the `Part` around the holder, if any.
template <class Holder, class Visit>
Index for_each_item(Holder& holder, Index start, Index size, Visit& visit) {
  using T = std::remove_const_t<Holder>;
  if constexpr (is_part<T>) {
    return for_each_item(holder.item, start, holder.size, visit);
  } else if constexpr (is_a<T, std::vector>) {
    for (auto& element : holder) start = for_each_item(element, start, 0, visit);
    return start;
  } else if constexpr (is_a<T, std::variant>) {
    return std::visit([&](auto& choice) { return for_each_item(choice, start, size, visit); }, holder);
  } else {
    size = size_of(holder).value_or(size);
    visit(holder, start, size);
    return start + size;
  }
}

/// The coordinates that a holder covers. An item with no size of its own counts as `size`.
template <class Holder>
Index extent(const Holder& holder, Index size = 0) {
  const auto ignore = [](const auto& /*item*/, Index /*start*/, Index /*size*/) {};
  return for_each_item(holder, 0, size, ignore);
}

}  // namespace detail

/// A set or an operator with the number of coordinates that it covers, in a `Product` or a `BlockDiagonal`.
/// One that has its own `size()` needs no `Part` around it.
template <std::copy_constructible T>
struct Part {
  using Item = T;

  Part(T covering, Index coordinates) : item(std::move(covering)), size(coordinates) {
    detail::require(size >= 0, "a part's size", size, "at least 0");
    detail::require_size("the set or operator in a part", detail::extent(item, size), size);
  }

  T item;
  Index size;
};

namespace detail {

template <class T>
Part<T> as_part(Part<T> part) {
  static_assert(!is_a<T, std::vector> || Contents<T>::sized,
                "splitvi: these sets or operators have no size(); give a std::vector of Part{it, size}");
  return part;
}

template <class T>
Part<T> as_part(T item) {
  static_assert(Contents<T>::sized, "splitvi: this set or operator has no size(); pass it as Part{it, size}");
  const Index size = extent(item);
  return {std::move(item), size};
}

template <class T>
using ItemOf = typename decltype(as_part(std::declval<T>()))::Item;

/// Calls visit(item, start, size) for each set or operator of a tuple of parts.
template <class Parts, class Visit>
void for_each_part(Parts& parts, Visit&& visit) {
  Index start = 0;
  std::apply([&](auto&... part) { ((start = for_each_item(part, start, 0, visit)), ...); }, parts);
}

template <class... Items>
Index total_size(const std::tuple<Part<Items>...>& parts) {
  return std::apply([](const auto&... part) { return (Index{0} + ... + part.size); }, parts);
}

}  // namespace detail
}  // namespace splitvi

#pragma once

#include <tuple>
#include <utility>

#include "splitvi/core/apply.hpp"

namespace splitvi {

/// A set or an operator with the number of coordinates that it covers, in a `Product` or a `BlockDiagonal`.
/// One that has its own `size()` needs no `Part` around it.
template <std::copy_constructible T>
struct Part {
  using Item = T;

  Part(T covering, Index coordinates) : item(std::move(covering)), size(coordinates) {
    detail::require(size >= 0, "a part's size", size, "at least 0");
    detail::require_size("the set or operator in a part", detail::size_of(item).value_or(size), size);
  }

  T item;
  Index size;
};

namespace detail {

template <class T>
Part<T> as_part(Part<T> part) {
  return part;
}

template <class T>
Part<T> as_part(T item) {
  static_assert(Sized<T>, "splitvi: this set or operator has no size(); pass it as Part{it, size}");
  const Index size = size_of(item).value_or(0);
  return {std::move(item), size};
}

template <class T>
using ItemOf = typename decltype(as_part(std::declval<T>()))::Item;

/// Calls visit(item, start, size) for each part in turn, and returns the total size.
template <class Parts, class Visit>
Index for_each_part(Parts& parts, Visit&& visit) {
  Index start = 0;
  std::apply([&](auto&... part) { ((visit(part.item, start, part.size), start += part.size), ...); }, parts);
  return start;
}

template <class... Items>
Index total_size(const std::tuple<Part<Items>...>& parts) {
  return std::apply([](const auto&... part) { return (Index{0} + ... + part.size); }, parts);
}

}  // namespace detail
}  // namespace splitvi

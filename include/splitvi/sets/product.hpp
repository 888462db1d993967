#pragma once

#include <tuple>
#include <type_traits>
#include <utility>

#include "splitvi/core/part.hpp"

namespace splitvi {

/// X₁ × X₂ × …, over consecutive coordinates: `Product{Part{Orthant{}, 3}, Ball{center, 1.0}}`. A part may be
/// a `std::vector` of parts, or a `std::variant` of them.
template <std::copy_constructible... Sets>
class Product {
 public:
  using Kinds = detail::KindsIn<Sets...>;
  static constexpr bool product = true;
  static constexpr bool separable = Kinds::separable;

  /// The count is tested by `enable_if`, because Clang 14 ignores a requires-clause when it deduces `Sets`.
  template <class... Given, std::enable_if_t<sizeof...(Given) == sizeof...(Sets), int> = 0>
    requires((!std::same_as<Given, Product>) && ...) && (std::same_as<detail::ItemOf<Given>, Sets> && ...)
  explicit Product(Given... sets) : parts_(detail::as_part(std::move(sets))...) {}

  Index size() const { return detail::total_size(parts_); }

  /// Calls visit(set, start, size) for each set in turn.
  template <class Visit>
  void for_each_part(Visit&& visit) const {
    detail::for_each_part(parts_, visit);
  }

  template <Dense V>
    requires(Kinds::template sets<typename V::Scalar>)
  void project(V& x) const {
    for_each_part([&](const auto& set, Index start, Index size) {
      auto segment = x.segment(start, size);
      detail::project(set, segment);
    });
  }

  template <Dense V>
    requires(Kinds::template with_derivatives<typename V::Scalar>)
  void derivative(const Dense auto& z, V& direction) const {
    for_each_part([&](const auto& set, Index start, Index size) {
      auto segment = direction.segment(start, size);
      if constexpr (requires { set.derivative(z.segment(start, size), segment); }) {
        set.derivative(z.segment(start, size), segment);
      } else {
        Vector<typename V::Scalar> copy = segment;
        set.derivative(z.segment(start, size), copy);
        segment = copy;
      }
    });
  }

  template <Dense V>
    requires(Kinds::template with_supports<typename V::Scalar>)
  typename V::Scalar support(const V& direction) const {
    typename V::Scalar total = 0;
    for_each_part([&](const auto& set, Index start, Index size) {
      total += set.support(direction.segment(start, size));
    });
    return total;
  }

 private:
  std::tuple<Part<Sets>...> parts_;
};

template <class... Given>
Product(Given...) -> Product<detail::ItemOf<Given>...>;

}  // namespace splitvi

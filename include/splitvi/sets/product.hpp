#pragma once

#include <tuple>
#include <type_traits>
#include <utility>

#include "splitvi/core/part.hpp"

namespace splitvi {

/// X₁ × X₂ × …, over consecutive coordinates: `Product{Part{Orthant{}, 3}, Ball{center, 1.0}}`.
template <std::copy_constructible... Sets>
class Product {
 public:
  static constexpr bool separable = (Separable<Sets> && ...);

  /// The count is tested by `enable_if`, because Clang 14 ignores a requires-clause when it deduces `Sets`.
  template <class... Given, std::enable_if_t<sizeof...(Given) == sizeof...(Sets), int> = 0>
    requires((!std::same_as<Given, Product>) && ...) && (std::same_as<detail::ItemOf<Given>, Sets> && ...)
  explicit Product(Given... sets) : parts_(detail::as_part(std::move(sets))...) {}

  Index size() const { return detail::total_size(parts_); }

  template <Dense V>
    requires(Set<const Sets, typename V::Scalar> && ...)
  void project(V& x) const {
    detail::for_each_part(parts_, [&](const auto& set, Index start, Index size) {
      auto segment = x.segment(start, size);
      detail::project(set, segment);
    });
  }

  template <Dense V>
    requires(HasDerivative<const Sets, typename V::Scalar> && ...)
  void derivative(const Dense auto& z, V& direction) const {
    detail::for_each_part(parts_, [&](const auto& set, Index start, Index size) {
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
    requires(HasSupport<const Sets, typename V::Scalar> && ...)
  typename V::Scalar support(const V& direction) const {
    typename V::Scalar total = 0;
    detail::for_each_part(parts_, [&](const auto& set, Index start, Index size) {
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

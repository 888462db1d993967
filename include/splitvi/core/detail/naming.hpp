#pragma once

#include <string>
#include <string_view>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// What a rule or a policy calls itself.
template <class Part>
std::string_view name_of(const Part& part) {
  if constexpr (requires { part.name(); }) {
    return part.name();
  } else if constexpr (requires { std::string_view(part.name); }) {
    return part.name;
  } else {
    return "custom";
  }
}

/// The text of `Result::method`.
inline std::string describe(std::string_view method, Index acceleration, const std::string& policies) {
  return std::string(method) + (acceleration > 0 ? ", Anderson acceleration; " : "; ") + policies;
}

}  // namespace splitvi::detail

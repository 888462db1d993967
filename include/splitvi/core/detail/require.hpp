// Checks of arguments. Each throws std::invalid_argument with the name, the value and what is allowed.
#pragma once

#include <cmath>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

template <class T>
concept Printable = requires(std::ostream& stream, const T& value) { stream << value; };

template <Printable Part>
EIGEN_DONT_INLINE void append(std::string& text, const Part& part) {
  if constexpr (std::convertible_to<Part, std::string_view>) {
    text += part;
  } else {
    std::ostringstream printed;
    printed.precision(12);
    printed << part;
    text += printed.str();
  }
}

/// Literals of every length share one `append`.
template <Printable... Parts>
std::string join(const Parts&... parts) {
  std::string text;
  (append<std::decay_t<const Parts>>(text, parts), ...);
  return text;
}

template <Printable... Parts>
[[noreturn]] EIGEN_DONT_INLINE void reject(const Parts&... parts) {
  throw std::invalid_argument(join(parts...));
}

template <Printable Value>
void require(bool holds, std::string_view name, const Value& value, std::string_view allowed) {
  if (!holds) reject(name, " is ", value, ", but must be ", allowed);
}

template <Real Scalar>
void require_positive(std::string_view name, Scalar value) {
  require(is_finite(value) && value > 0, name, value, "positive and finite");
}

template <Real Scalar>
void require_nonnegative(std::string_view name, Scalar value) {
  require(is_finite(value) && value >= 0, name, value, "finite and at least 0");
}

/// low < value < high.
inline void require_between(std::string_view name, double value, double low, double high) {
  if (!(value > low && value < high)) reject(name, " is ", value, ", but must be in (", low, ", ", high, ")");
}

inline void require_size(std::string_view name, Index size, Index expected) {
  if (size != expected) reject(name, " has size ", size, ", but must have size ", expected);
}

template <Dense Values>
void require_finite(std::string_view name, const Values& values) {
  if (all_finite(values)) return;
  for (Index i = 0; i < values.rows(); ++i) {
    for (Index j = 0; j < values.cols(); ++j) {
      if (is_finite(values(i, j))) continue;
      const std::string place = values.cols() == 1 ? join(i) : join(i, ", ", j);
      reject(name, "(", place, ") is ", values(i, j), ", but must be finite");
    }
  }
}

}  // namespace splitvi::detail

#pragma once

#include <limits>

#include "tools/fermat_weber/input/decimal_marks.hpp"

namespace support::weber {

enum class Quantity { length, latitude, longitude, weight };

/// A column that is read as numbers.
struct Field {
  std::size_t column = 0;
  Quantity quantity = Quantity::length;
  double low = -std::numeric_limits<double>::max(), high = std::numeric_limits<double>::max();
  MarkEvidence evidence{};

  bool is_angle() const { return quantity == Quantity::latitude || quantity == Quantity::longitude; }
  bool allows(double value) const { return value >= low && value <= high; }
};

}  // namespace support::weber

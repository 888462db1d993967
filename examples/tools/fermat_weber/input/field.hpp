#pragma once

#include <limits>
#include <optional>
#include <string>

#include "tools/fermat_weber/input/decimal_marks.hpp"
#include "tools/fermat_weber/input/row.hpp"

namespace support::weber {

enum class Quantity { length, latitude, longitude, weight };

/// Why a row gives no number.
struct CellFault {
  std::size_t column = 0;
  std::string_view text;
  std::string cause;
};

/// A number that each row gives, and where it stands.
struct Field {
  std::size_t column = 0;
  Quantity quantity = Quantity::length;
  double low = -std::numeric_limits<double>::max(), high = std::numeric_limits<double>::max();
  std::optional<std::size_t> part{};  ///< Which coordinate, of a cell that holds a whole place.
  std::size_t parts = 0;              ///< How many that cell must have, or 0 if a height may follow.
  std::optional<std::size_t> minutes{}, seconds{}, hemisphere{};  ///< The further columns of an angle.
  bool negated = false;                                           ///< The header says south or west.
  bool radians = false;
  MarkEvidence evidence{};

  bool is_angle() const { return quantity == Quantity::latitude || quantity == Quantity::longitude; }
  bool allows(double value) const { return value >= low && value <= high; }

  /// The number is its cell, as it stands.
  bool is_plain() const { return !part && !minutes && !hemisphere && !negated && !radians; }

  /// Sets `number`, which may be out of range, or returns the fault.
  std::optional<CellFault> read(const Row& row, Spelling& number) const;
};

}  // namespace support::weber

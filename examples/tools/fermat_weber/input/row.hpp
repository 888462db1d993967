#pragma once

#include <span>
#include <string_view>

namespace support::weber {

/// One row of a table, or one record of another format.
struct Row {
  std::span<const std::string_view> cells;   ///< Trimmed. Empty ones at the end may be left out.
  std::span<const std::string_view> labels;  ///< The same with the spaces that stand inside quotes.
  std::size_t width = 0;                     ///< With the empty cells at the end.
  std::size_t line = 0;
  std::size_t record = 0;  ///< From 1, in a format where a line may hold many. Otherwise 0.
  bool commented = false;  ///< It starts with a comment mark.

  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view{};
  }
};

}  // namespace support::weber

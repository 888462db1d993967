#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/fermat_weber/input/layout.hpp"
#include "tools/fermat_weber/input/row.hpp"

namespace support::weber {

/// The rows of a format that is no delimited table, as text. Only the cells that are there take memory.
class Records {
 public:
  static constexpr std::size_t most_bytes = std::size_t{1} << 31;

  explicit Records(std::string file) : file_(std::move(file)) {}

  std::vector<std::string> names;  ///< Of the columns. Empty if they have none.
  std::optional<std::size_t> geometry;
  std::vector<std::string> notes;
  bool numbered = false;  ///< A line may hold many records, so messages give their numbers.

  void begin_row(std::size_t line) { rows_.push_back({line, cells_.size(), 0}); }

  /// Adds a cell to the latest row.
  void add(std::size_t column, std::string_view text);

  std::size_t size() const { return rows_.size(); }

  /// Valid until the next call.
  Row row(std::size_t index);

  /// Told from the first rows.
  Layout layout(std::size_t sampled_rows);

 private:
  struct Cell {
    std::uint32_t column = 0, text_end = 0;
  };
  struct Start {
    std::size_t line = 0, first_cell = 0, width = 0;
  };

  std::string file_, texts_;
  std::vector<Cell> cells_;
  std::vector<Start> rows_;
  std::vector<std::string_view> trimmed_, labels_;
};

}  // namespace support::weber

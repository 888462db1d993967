#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "tools/common/input/line_reader.hpp"
#include "tools/fermat_weber/input/field.hpp"
#include "tools/fermat_weber/input/layout.hpp"
#include "tools/fermat_weber/input/point_table.hpp"

namespace support::weber {

/// Reads lines in one sweep for as long as nothing in them needs thought: they have every column, and each
/// number is plain, in range, and spelled like one that its column has held before. It leaves any other line
/// to the general reader.
class PlainRows {
 public:
  PlainRows(const std::vector<Field>& fields, const Layout& layout, std::optional<std::size_t> group);
  PlainRows(const PlainRows&) = delete;
  PlainRows& operator=(const PlainRows&) = delete;

  void read(LineReader& lines, PointTable& table);

 private:
  /// What to do with a column.
  struct Step {
    const Field* field = nullptr;
    double* numbers = nullptr;  ///< Its place in the first row of the batch.
    std::size_t stride = 0;
    char mark = 0;
    bool is_group = false;
  };

  /// Returns how many rows it added to the table.
  std::size_t read_batch(LineReader& lines, PointTable& table);

  /// Each returns where what it read ends, or null.
  const char* read_line(const char* at, const char* end, std::size_t row);
  const char* read_text(const char* at, bool is_group);

  std::vector<Step> steps_;
  char delimiter_;
  bool applies_, takes_quotes_;
  std::size_t batch_;  ///< The rows that are gathered here before they go to the table.
  std::vector<double> coordinates_, weights_;
  std::string_view group_;
};

}  // namespace support::weber

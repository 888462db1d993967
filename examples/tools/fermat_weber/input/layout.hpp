#pragma once

#include <string>
#include <vector>

#include "tools/common/input/rows.hpp"
#include "tools/fermat_weber/input/column.hpp"
#include "tools/fermat_weber/input/read_options.hpp"

namespace support::weber {

struct Layout {
  bool is_delimited = true;  ///< The rows are lines, not the records of another format.
  char delimiter = ',';
  Quotes quotes = Quotes::judged;
  std::vector<Column> columns{};
  bool has_header = false;
  bool ends_in_prose = false;  ///< Blanks separate the cells, and also the words that end each row.
  std::optional<std::size_t> geometry{};  ///< The column in which the format keeps its places.
  std::size_t first_line = 1;             ///< Of the data.
  std::size_t sampled_rows = 0;           ///< The rows of data in the head.
  std::vector<std::string> notes{};       ///< For the user.

  void profile_columns(const std::vector<std::string>& names, SampleRows data);
};

/// The commonest number of cells in the rows that hold a number, and the larger of two that tie.
std::size_t usual_width(SampleRows rows);

/// Finds the delimiter and the header, or throws an InputError that names the flag which settles them.
/// A file with no rows has no columns.
Layout find_layout(const Head& head, const ReadOptions& options);

}  // namespace support::weber

#pragma once

#include <string>
#include <vector>

#include "tools/common/input/rows.hpp"
#include "tools/fermat_weber/input/read_options.hpp"

namespace support::weber {

/// A column, as the head of its file shows it.
struct Column {
  std::string name;
  bool numeric = false;
  bool counts_rows = false;          ///< Its numbers are whole, and rise by one from row to row.
  bool decimal_commas = false;       ///< One of its numbers can be read only with a decimal comma.
  bool may_group_by_points = false;  ///< It has numbers like 1.200 and like 950, and none like 1.2.
};

struct Layout {
  char delimiter = ',';
  std::vector<Column> columns;
  bool has_header = false;
  std::size_t first_line = 1;            ///< Of the data.
  std::size_t sampled_rows = 0;          ///< The rows of data in the head.
  std::vector<std::size_t> title_lines;  ///< The lines above the data that are neither header nor comment.
};

/// Finds the delimiter and the header, or throws an InputError that names the flag which settles them.
/// A file with no rows has no columns.
Layout find_layout(const Head& head, const ReadOptions& options);

}  // namespace support::weber

// Whether 1,234 is a little over one or over a thousand.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/fermat_weber/input/cell.hpp"

namespace support::weber {

/// What one column has shown of its decimal mark. Doubtful numbers wait until the whole file is read.
struct MarkEvidence {
  char mark = 0;  ///< Known for sure, or 0.
  bool has_integers = false;
  std::vector<std::pair<std::size_t, char>> doubts;  ///< The row, and the mark that the number was read with.
  std::size_t first_doubt_line = 0;
  std::string first_doubt;

  /// Learns from a number, and corrects it if it is doubtful and the mark is known.
  void weigh(Spelling& number, std::string_view text, std::size_t row, std::size_t line);
};

/// The mark of a column that holds only doubtful numbers and integers, or 0 if the file does not settle it.
/// `elsewhere` holds the marks that other columns are sure of.
char infer_mark(const MarkEvidence& column, const std::string& elsewhere, char delimiter);

/// The value of a doubtful number if its mark sets thousands apart.
double as_thousands(double value);

}  // namespace support::weber

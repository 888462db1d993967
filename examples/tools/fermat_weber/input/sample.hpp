#pragma once

#include <exception>
#include <string>
#include <vector>

#include "tools/common/input/rows.hpp"
#include "tools/fermat_weber/input/read_options.hpp"

namespace support::weber {

struct SampleRow {
  std::size_t line = 0, next_line = 0;
  std::vector<std::string> cells{};
  std::size_t numbers = 0;  ///< The cells that are numeric, or plainly a place.
  std::size_t filled = 0;   ///< The cells that are not empty.
};

/// The head of a file, split at one delimiter.
struct Sample {
  char delimiter = ',';
  std::vector<SampleRow> rows;
  std::vector<SampleRow> comments;  ///< Without their marks.
  std::exception_ptr fault;         ///< What ended the rows early.
};

Quotes quotes_under(const ReadOptions& options);

/// Splits the head at the delimiter that a flag or a `sep=` line names, or else at the one that fits best.
Sample take_sample(const Head& head, const ReadOptions& options);

}  // namespace support::weber

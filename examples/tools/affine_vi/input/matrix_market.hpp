// The Matrix Market exchange format, as SciPy and MATLAB write it.
#pragma once

#include <string>
#include <vector>

#include "tools/common/input/line_reader.hpp"

namespace support::affine {

/// Its indices count from 0.
struct Entry {
  int row = 0, column = 0;
  double value = 0;

  bool operator==(const Entry&) const = default;
};

/// Both triangles of a symmetric matrix are listed. Entries in the same place add up.
struct MarketMatrix {
  int rows = 0, columns = 0;
  std::vector<Entry> entries{};
};

enum class Infinities { refused, allowed };

/// Reads a matrix or a vector, in coordinate or array form; real, integer or pattern; general, symmetric or
/// skew-symmetric. Memory grows with the entries that are there, never with what the header claims. Every
/// fault is an InputError.
MarketMatrix read_matrix_market(LineReader& lines, Infinities infinities = Infinities::refused);

/// The text of a file with one column, which reads back exactly.
std::string format_market_column(const std::vector<double>& values);

}  // namespace support::affine

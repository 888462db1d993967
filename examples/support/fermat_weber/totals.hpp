#pragma once

#include <string_view>
#include <vector>

#include "support/fermat_weber/cell.hpp"
#include "support/fermat_weber/point_table.hpp"

namespace support::weber {

/// The cell starts with "total", "sum" or the like.
bool says_total(std::string_view cell);

/// Recognises the row of totals that a spreadsheet puts under a table. A customer may be called Total too, so
/// most of the row's numbers must also be the sums of those above them.
class TotalsTest {
 public:
  /// `numbers` are the row's coordinates and its weight, and `table` holds the rows above it.
  bool passes(const std::vector<std::string_view>& cells, const std::vector<Spelling>& numbers,
              const PointTable& table);

 private:
  std::vector<double> sums_;
  std::size_t summed_rows_ = 0;
};

}  // namespace support::weber

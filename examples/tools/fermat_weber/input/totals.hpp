#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "tools/fermat_weber/input/cell.hpp"
#include "tools/fermat_weber/input/point_table.hpp"

namespace support::weber {

/// The cell starts with "total", "sum" or the like.
inline bool says_total(std::string_view cell) {
  const auto starts_with = [cell](std::string_view word) {
    return cell.size() >= word.size() && std::equal(word.begin(), word.end(), cell.begin(),
                                                    [](char lower, char c) { return lower == (c | ' '); });
  };
  return starts_with("total") || starts_with("sum") || starts_with("grand total") || starts_with("gesamt");
}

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

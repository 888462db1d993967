#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "tools/fermat_weber/input/cell.hpp"
#include "tools/fermat_weber/input/point_table.hpp"

namespace support::weber {

/// The length of the "total", "sum", "mean" or the like that a cell starts with, or 0.
inline std::size_t total_word(std::string_view cell) {
  const auto length_of = [cell](std::string_view word) {
    const auto is_same = [](char lower, char c) { return lower == (c | ' '); };
    return cell.size() >= word.size() && std::equal(word.begin(), word.end(), cell.begin(), is_same)
               ? word.size()
               : 0;
  };
  return length_of("total") + length_of("sum") + length_of("grand total") + length_of("gesamt") +
         length_of("average") + length_of("mean");
}

/// Recognises the row of totals that a spreadsheet puts under a table. A customer may be called Total too, so
/// most of the row's numbers must also be the sums or the means of those above them.
class TotalsTest {
 public:
  /// `numbers` are the row's coordinates and its weight, and `table` holds the rows above it.
  bool passes(std::span<const std::string_view> cells, std::span<const Spelling> numbers,
              const PointTable& table);

  /// Whatever its label, the row has the sum of all other weights, and the sums or means of their
  /// coordinates.
  static bool sums_up_the_rest(const PointTable& table, std::size_t row);

 private:
  struct Sums {
    double plain = 0, weighted = 0;
    double first = 0;
    bool varies = false;
  };

  void add(const PointTable& table, std::size_t row);
  bool is_sum(std::size_t j, double value) const;
  bool is_mean(std::size_t j, double value) const;

  std::vector<Sums> sums_;  ///< For each coordinate, and then for the weight.
  std::size_t rows_ = 0;
  bool names_a_point_ = false;  ///< A row above was called Total, and was none.
};

}  // namespace support::weber

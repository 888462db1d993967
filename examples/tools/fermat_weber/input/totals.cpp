#include "tools/fermat_weber/input/totals.hpp"

#include <algorithm>
#include <cmath>

namespace support::weber {

bool TotalsTest::passes(const std::vector<std::string_view>& cells, const std::vector<Spelling>& numbers,
                        const PointTable& table) {
  if (std::none_of(cells.begin(), cells.end(), says_total) || table.size() < 2) return false;
  const std::size_t n = table.dimension();
  sums_.resize(numbers.size());
  for (; summed_rows_ < table.size(); ++summed_rows_) {
    for (std::size_t j = 0; j < sums_.size(); ++j) {
      sums_[j] += j < n ? table.coordinates[summed_rows_ * n + j] : table.weights[summed_rows_];
    }
  }
  std::size_t matches = 0;
  for (std::size_t j = 0; j < sums_.size(); ++j) {
    matches += sums_[j] != 0 && std::abs(numbers[j].value - sums_[j]) <= 1e-4 * std::abs(sums_[j]) ? 1 : 0;
  }
  return 2 * matches > sums_.size();
}

}  // namespace support::weber

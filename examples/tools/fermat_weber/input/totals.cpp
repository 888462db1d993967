#include "tools/fermat_weber/input/totals.hpp"

#include <cmath>

namespace support::weber {
namespace {

/// "Totals:" or "Summe", but not "Summit".
bool is_total_label(std::string_view cell) {
  const std::size_t length = total_word(cell);
  const std::string_view ending = cell.substr(length, cell.find_first_of(" :(", length) - length);
  return length > 0 && (ending.size() <= 1 || ending == "me" || ending == "ME");
}

/// How far a number may be from what it was rounded from: half a unit of its last decimal.
double rounding_of(double value) {
  const double noise = 1e-12 * std::abs(value);
  double unit = 1;
  while (unit > noise && std::abs(std::remainder(value, unit)) > noise) unit /= 10;
  return unit / 2 + noise;
}

}  // namespace

void TotalsTest::add(const PointTable& table, std::size_t row) {
  sums_.resize(table.dimension() + 1);
  for (std::size_t j = 0; j < sums_.size(); ++j) {
    const double value = j < table.dimension() ? table.coordinate(row, j) : table.weight(row);
    Sums& sums = sums_[j];
    if (rows_ == 0) sums.first = value;
    sums = {sums.plain + value, sums.weighted + value * table.weight(row), sums.first,
            sums.varies || value != sums.first};
  }
  ++rows_;
}

bool TotalsTest::is_sum(std::size_t j, double value) const {
  return sums_[j].plain != 0 && std::abs(value - sums_[j].plain) <= 1e-4 * std::abs(sums_[j].plain);
}

bool TotalsTest::is_mean(std::size_t j, double value) const {
  const double mean = sums_[j].plain / static_cast<double>(rows_),
               centre = sums_[j].weighted / sums_.back().plain;
  return std::abs(value - mean) <= rounding_of(value) || std::abs(value - centre) <= rounding_of(value);
}

bool TotalsTest::passes(std::span<const std::string_view> cells, std::span<const Spelling> numbers,
                        const PointTable& table) {
  if (std::none_of(cells.begin(), cells.end(), total_word)) return false;
  // Any point may lie at the mean, so that counts only under a label that nothing else has.
  const bool is_labelled = std::any_of(cells.begin(), cells.end(), is_total_label);
  while (rows_ < table.size()) add(table, rows_);
  std::size_t matches = 0, telling = 0;
  for (std::size_t j = 0; rows_ >= 2 && j < numbers.size(); ++j) {
    const double value = numbers[j].value;
    const bool may_be_mean = is_labelled && !names_a_point_ && is_mean(j, value);
    if (may_be_mean && !sums_[j].varies) continue;
    ++telling;
    matches += may_be_mean || is_sum(j, value) ? 1 : 0;
  }
  names_a_point_ = names_a_point_ || (is_labelled && 2 * matches <= telling);
  return 2 * matches > telling;
}

bool TotalsTest::sums_up_the_rest(const PointTable& table, std::size_t row) {
  if (table.weights.size() < 4) return false;
  const double both = 2 * table.weight(row), slack = 1e-4 * both;
  double all = 0;
  for (std::size_t i = 0; i < table.weights.size() && all <= both + slack; ++i) all += table.weights[i];
  if (!(std::abs(all - both) < slack)) return false;
  TotalsTest rest;
  for (std::size_t other = 0; other < table.size(); ++other) {
    if (other != row) rest.add(table, other);
  }
  for (std::size_t j = 0; j < table.dimension(); ++j) {
    if (!rest.is_sum(j, table.coordinate(row, j)) && !rest.is_mean(j, table.coordinate(row, j))) return false;
  }
  return true;
}

}  // namespace support::weber

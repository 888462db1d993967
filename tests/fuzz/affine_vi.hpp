#pragma once

#include <cmath>
#include <stdexcept>

#include "tools/affine_vi/input/matrix_market.hpp"

/// Reads the bytes as a Matrix Market file. The entries must be numbers that lie inside the matrix, must be
/// no more than the bytes, and must read back exactly once written.
inline void fuzz_affine_vi(std::string_view bytes) {
  using namespace support::affine;
  const Infinities infinities = bytes.size() % 2 == 0 ? Infinities::allowed : Infinities::refused;
  MarketMatrix matrix;
  try {
    auto lines = support::LineReader::from_memory(bytes, "fuzz", 1 + bytes.size() % 64);
    matrix = read_matrix_market(lines, infinities);
  } catch (const support::InputError&) {
    return;
  }
  if (matrix.entries.size() > bytes.size()) throw std::logic_error("more entries than bytes");
  std::vector<double> values;
  std::vector<Entry> column;
  for (const auto& [i, j, value] : matrix.entries) {
    if (i < 0 || i >= matrix.rows || j < 0 || j >= matrix.columns)
      throw std::logic_error("an entry lies outside");
    if (std::isnan(value) || (std::isinf(value) && infinities == Infinities::refused)) {
      throw std::logic_error("a bad value");
    }
    column.push_back({static_cast<int>(values.size()), 0, value});
    values.push_back(value);
  }
  const std::string text = format_market_column(values);
  auto lines = support::LineReader::from_memory(text);
  if (read_matrix_market(lines, infinities).entries != column)
    throw std::logic_error("values do not read back");
}

#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "tools/fermat_weber/input/read_points.hpp"

/// Reads the bytes as a table of points, under flags that their length picks. A table must be consistent and
/// finite, and must not depend on how the bytes arrive: in tiny chunks, few lines reach the quick reader.
inline void fuzz_fermat_weber(std::string_view bytes) {
  support::weber::ReadOptions options{.skip_invalid = bytes.size() % 2 == 0};
  if (bytes.size() % 3 != 0) options.sample_lines = 5;
  if (bytes.size() % 5 == 0) options.group = "1";
  if (bytes.size() % 7 == 0) options.columns = {"2", "y"};
  if (bytes.size() % 11 == 0) options.decimal = ',';
  const auto read = [&](std::size_t chunk) {
    try {
      auto lines = support::LineReader::from_memory(bytes, "fuzz", chunk);
      return support::weber::read_points(lines, options);
    } catch (const support::InputError&) {
      return support::weber::PointTable{};
    }
  };
  const auto table = read(1 << 12);
  const auto expect = [](bool holds, const char* fault) {
    if (!holds) throw std::logic_error(fault);
  };
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const auto is_weight = [](double value) { return std::isfinite(value) && value >= 0; };
  expect(table.coordinates.size() == table.size() * table.dimension(), "a point is incomplete");
  expect(table.weights.size() == (table.schema.weight.empty() ? 0 : table.size()), "a weight is missing");
  expect(table.groups.size() == (table.schema.group.empty() ? 0 : table.size()), "a group is missing");
  expect(std::all_of(table.coordinates.begin(), table.coordinates.end(), is_finite), "a bad coordinate");
  expect(std::all_of(table.weights.begin(), table.weights.end(), is_weight), "a bad weight");
  const auto again = read(1);
  expect(again.coordinates == table.coordinates && again.weights == table.weights &&
             again.groups == table.groups && again.notes == table.notes,
         "the chunks change the table");
}

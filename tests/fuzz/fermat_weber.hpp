// Links: examples/tools/common/input/json_document.cpp examples/tools/fermat_weber/input/angle_columns.cpp
// Links: examples/tools/fermat_weber/input/cell.cpp examples/tools/fermat_weber/input/column.cpp
// Links: examples/tools/fermat_weber/input/column_names.cpp
// Links: examples/tools/fermat_weber/input/decimal_marks.cpp examples/tools/fermat_weber/input/field.cpp
// Links: examples/tools/fermat_weber/input/geonames.cpp examples/tools/fermat_weber/input/invalid_rows.cpp
// Links: examples/tools/fermat_weber/input/json_records.cpp examples/tools/fermat_weber/input/layout.cpp
// Links: examples/tools/fermat_weber/input/place_cell.cpp examples/tools/fermat_weber/input/plain_rows.cpp
// Links: examples/tools/fermat_weber/input/point_reader.cpp examples/tools/fermat_weber/input/point_table.cpp
// Links: examples/tools/fermat_weber/input/read_points.cpp examples/tools/fermat_weber/input/records.cpp
// Links: examples/tools/fermat_weber/input/sample.cpp examples/tools/fermat_weber/input/selection.cpp
// Links: examples/tools/fermat_weber/input/totals.cpp examples/tools/fermat_weber/input/tsplib.cpp
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "tools/fermat_weber/input/read_points.hpp"

/// Reads the bytes as a table of points, under flags that their length picks. A table must be consistent and
/// finite, and must not depend on how the bytes arrive: in tiny chunks, few lines reach the quick reader.
inline void fuzz_fermat_weber(std::string_view bytes) {
  support::weber::ReadOptions options{.skip_invalid = bytes.size() % 2 == 0};
  if (bytes.size() % 3 != 0) options.sample_lines = 5;
  if (bytes.size() % 5 == 0) options.group = "1";
  if (bytes.size() % 7 == 0) options.columns = {"2", "y"};
  if (bytes.size() % 11 == 0) options.decimal = ',';
  if (bytes.size() % 13 == 0) options.quotes = bytes.size() % 4 < 2 ? "yes" : "no";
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

/// Each makes sure that the bytes reach the reader of its format.
inline void fuzz_fermat_weber_json(std::string_view bytes) {
  fuzz_fermat_weber(bytes.starts_with('[') || bytes.starts_with("{\"") ? std::string(bytes)
                                                                       : std::string("[[").append(bytes));
}

inline void fuzz_fermat_weber_tsplib(std::string_view bytes) {
  fuzz_fermat_weber(std::string("EDGE_WEIGHT_TYPE : EUC_2D\n").append(bytes));
}

#pragma once

#include <span>
#include <string>

#include "tools/fermat_weber/input/place_cell.hpp"
#include "tools/fermat_weber/input/sample.hpp"

namespace support::weber {

/// What a column of whole places holds.
struct PlaceProfile {
  PlaceForm form = PlaceForm::none;
  std::size_t dimension = 0;
  bool plain = false;         ///< Its cells are hardly anything but places.
  bool fits_degrees = false;  ///< Most could be a latitude and a longitude, in one order or the other.
  std::optional<long long> srid{};
};

/// A column, as the first rows of its file show it.
struct Column {
  std::string name;
  bool numeric = false;
  bool angles = false;               ///< It is numeric, or has cells like 33.5S.
  bool whole = false;                ///< Most of its numbers are whole.
  bool negative = false;             ///< It has negative numbers, and no positive one.
  bool counts_rows = false;          ///< Its numbers are whole, and rise by one from row to row.
  bool decimal_commas = false;       ///< One of its numbers can be read only with a decimal comma.
  bool may_group_by_points = false;  ///< It has numbers like 1.200 and like 950, and none like 1.2.
  bool north_south = false;          ///< Half its cells or more are N or S.
  bool east_west = false;
  PlaceProfile places;
};

using SampleRows = std::span<const SampleRow>;

/// Column `j` of some rows, without its name.
Column profile(SampleRows rows, std::size_t j);

}  // namespace support::weber

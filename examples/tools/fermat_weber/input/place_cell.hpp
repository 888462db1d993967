// A whole place in one cell.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace support::weber {

enum class PlaceForm {
  none,
  pair,   ///< "48.1, 11.5", or "(48.1, 11.5)", perhaps after an address
  list,   ///< "[11.5, 48.1]"
  point,  ///< "POINT (11.5 48.1)", in well-known text
  shape,  ///< Any other geometry in well-known text
};

struct PlaceCell {
  PlaceForm form = PlaceForm::none;
  std::array<std::string_view, 3> parts{};  ///< Each is a number or an angle.
  std::size_t dimension = 0;
  std::optional<long long> srid{};  ///< The EPSG code in "SRID=4326;POINT (...)".
};

/// "point", "polygon" or the like, in lower case.
bool is_geometry_type(std::string_view type);

PlaceCell split_place(std::string_view text);

/// A place that is hardly anything else: unlike "555 1234", it has brackets, decimals or degrees.
bool is_plainly_place(std::string_view text);

/// The EPSG code stands for longitude and latitude in degrees, not for a projection.
bool is_geographic_system(long long srid);

}  // namespace support::weber

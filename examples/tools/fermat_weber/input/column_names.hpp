// What the name of a column says about it.
#pragma once

#include <string>
#include <string_view>

namespace support::weber {

enum class Meaning { unknown, x, y, z, latitude, longitude, weight, identifier };

struct ColumnName {
  Meaning meaning = Meaning::unknown;
  /// False for a name like "pickup_lat", which yields to one like "Latitude (deg)".
  bool exact = false;
};

ColumnName interpret_name(std::string_view name);

enum class AnglePart { degrees, minutes, seconds, hemisphere };

/// A name that holds "lat", "longitude" or the like anywhere.
struct AngleName {
  Meaning meaning = Meaning::unknown;
  AnglePart part = AnglePart::degrees;
  std::string prefix{};         ///< The letters before the angle's word, with y for x.
  std::string rest{};           ///< All its letters but the angle's word and the part's.
  char hemisphere = 0;          ///< The 's' of "Latitude (°S)".
  bool is_spelled_out = false;  ///< It has "latitude", not just "lat".
  bool is_embedded = false;     ///< It has "lat" only inside a word, which may be chance.
  bool has_twin = false;        ///< The table has the other angle, with the same `rest`.
};

AngleName read_angle_name(std::string_view name);

/// What a word in lower case, such as "min", makes of an angle.
AnglePart part_named(const std::string& word);

/// "NS", "E/W" or "hemisphere".
bool names_hemisphere(std::string_view name);

/// What a name says of a column that holds whole places.
enum class PlaceName {
  none,
  place,     ///< "position" or "location"
  geometry,  ///< "coordinates" or "geom", which can hardly be anything else
  latitude_first,
  longitude_first,
  planar,   ///< "xy"
  address,  ///< Or another code for a place, such as a geohash.
  postcode,
  town,
};

PlaceName read_place_name(std::string_view name);

/// Equal but for letter case, spaces and punctuation.
bool same_name(std::string_view a, std::string_view b);

}  // namespace support::weber

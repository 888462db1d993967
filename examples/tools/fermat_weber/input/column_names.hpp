// What the name of a column says about it.
#pragma once

#include <string_view>

namespace support::weber {

enum class Meaning { unknown, x, y, z, latitude, longitude, weight, identifier };

struct ColumnName {
  Meaning meaning = Meaning::unknown;
  /// False for a name like "pickup_lat", which yields to one like "Latitude (deg)".
  bool exact = false;
};

ColumnName interpret_name(std::string_view name);

/// Equal but for letter case, spaces and punctuation.
bool same_name(std::string_view a, std::string_view b);

}  // namespace support::weber

// The dumps of GeoNames (geonames.org), which have no header.
#pragma once

#include <string>
#include <vector>

#include "tools/common/input/rows.hpp"

namespace support::weber {

/// The names of the columns of a dump of places or of postal codes, or nothing for any other table.
std::vector<std::string> geonames_columns(const Head& head);

}  // namespace support::weber

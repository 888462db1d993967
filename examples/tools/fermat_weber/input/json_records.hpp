#pragma once

#include "tools/common/input/line_reader.hpp"
#include "tools/fermat_weber/input/records.hpp"

namespace support::weber {

/// The distinct names of members in all records together.
inline constexpr std::size_t most_json_names = 4096;

/// Reads GeoJSON, a list of arrays or of records, which an object may wrap, JSON Lines, or an object of
/// columns. A nested member is named like "location.lat". Every fault is an InputError.
Records read_json_records(LineReader& lines);

}  // namespace support::weber

#pragma once

#include "tools/common/input/line_reader.hpp"
#include "tools/fermat_weber/input/point_table.hpp"
#include "tools/fermat_weber/input/read_options.hpp"

namespace support::weber {

/// Reads the points of a table, or of JSON or TSPLIB, as the text shows. There may be none. Every fault is an
/// InputError.
PointTable read_points(LineReader& lines, const ReadOptions& options);

}  // namespace support::weber

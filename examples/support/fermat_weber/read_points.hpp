#pragma once

#include "support/fermat_weber/point_table.hpp"
#include "support/fermat_weber/read_options.hpp"
#include "support/line_reader.hpp"

namespace support::weber {

/// Reads a table of points in one pass. It may have no rows. Every fault is an InputError.
PointTable read_points(LineReader& lines, const ReadOptions& options);

}  // namespace support::weber

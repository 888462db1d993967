// The instances of TSPLIB (Reinelt, 1991) and VRPLIB.
#pragma once

#include "tools/common/input/rows.hpp"
#include "tools/fermat_weber/input/records.hpp"

namespace support::weber {

inline constexpr std::size_t most_tsplib_nodes = 20'000'000;

bool is_tsplib(const Head& head);

/// The nodes, with their coordinates and any demands. `rest` follows `head`. Every fault is an InputError.
Records read_tsplib(const Head& head, LineReader& rest);

}  // namespace support::weber

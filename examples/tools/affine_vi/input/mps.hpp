// Linear and quadratic programs in the MPS format, and its extension QPS.
#pragma once

#include "tools/affine_vi/input/problem.hpp"
#include "tools/common/input/line_reader.hpp"

namespace support::affine {

/// Reads the free form, or the fixed one, whose names may hold spaces. The rows of the problem are the file's
/// constraints, and then the bounds of each variable. A maximum becomes a minimum. Every fault is an
/// InputError.
Problem read_mps(LineReader& lines);

}  // namespace support::affine

#pragma once

#include "tools/fermat_weber/processes.hpp"
#include "tools/fermat_weber/request.hpp"

namespace support::weber {

/// Reads, solves and reports, and returns the exit code. The first process writes the files.
int run_request(const Request& request, const Processes& processes);

}  // namespace support::weber

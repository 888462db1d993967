#pragma once

#include "tools/fermat_weber/experiments/experiment.hpp"
#include "tools/fermat_weber/processes.hpp"

namespace support::weber {

/// What the tool solves when it is given no file.
inline Instance built_in_instance() { return {2, 50, 1}; }

/// Reads this process's share of the files, agrees with the others on columns and groups, and says on
/// standard error how the input was understood. A fault in any process throws an InputError in all.
Job load_job(const Request& request, const Processes& processes);

}  // namespace support::weber

// The two drawings of docs/penalties.md, as SVG.
#pragma once

#include <optional>
#include <string>

#include "tools/fermat_weber/experiments/experiment.hpp"

namespace support::weber {

/// The median iterations of each rule against β₀. Nothing if `watcher` stopped the runs.
std::optional<std::string> plot_iterations_by_penalty(Index instances, const splitvi::Options& options,
                                                      const Watcher& watcher);

/// The residual of each rule against the iteration, on one instance.
std::string plot_residual_by_iteration();

}  // namespace support::weber

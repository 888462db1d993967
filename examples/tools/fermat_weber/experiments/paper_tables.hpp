// The two Fermat-Weber tables of He, Wang and Yang: as printed, and rerun.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "tools/common/output/json.hpp"
#include "tools/fermat_weber/experiments/experiment.hpp"

namespace support::weber {

/// One cell of a table.
struct Trial {
  Index n = 0, l = 0;
  std::string rule{};
  /// A number, "tuned", "auto" for the curvature start, or "random" for β_i uniform in (10⁻ᵖ, 10ᵖ).
  std::string beta0{};
  int p = 0;
  /// The paper's count: 10001 where it prints ">10000", and 0 where it has none.
  int printed = 0;

  double median_iterations = 0;
  bool converged = false;  ///< Most runs met the tolerance, so the median is not just the limit.
};

/// The cells of both tables for some rules, in the order in which they are printed.
std::vector<Trial> paper_trials(const std::vector<std::string>& rules);

/// Runs a cell on the instances with seeds from 1 to `instances`, in parallel. False if `watcher` stopped it.
bool measure(Trial& trial, Index instances, const splitvi::Options& options, const Watcher& watcher);

std::string tables_text(const std::vector<Trial>& trials);
Json tables_json(const std::vector<Trial>& trials);

}  // namespace support::weber

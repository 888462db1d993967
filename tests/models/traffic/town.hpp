#pragma once

#include <functional>
#include <string>
#include <vector>

#include "models/traffic/audit.hpp"

namespace traffic = splitvi::traffic;
using splitvi::Status;

/// One type for all the coupled costs of the tests, so that the solver compiles once for them.
using Coupled = std::function<void(const Eigen::VectorXd&, Eigen::VectorXd&)>;

/// The same for observers.
using Watcher = std::function<void(const splitvi::Iteration<traffic::Solver<traffic::Bpr>::State>&)>;

/// A problem with BPR costs.
struct Town {
  traffic::Network network{};
  traffic::Demand demand{};
  std::vector<traffic::BprLink> roads{};

  traffic::Bpr costs() const { return traffic::Bpr(roads); }

  traffic::Result solve(const splitvi::Options& options = {.threads = 1}) const {
    return traffic::solve(network, demand, costs(), options);
  }

  std::string fault(const traffic::Result& result) const {
    return audit::fault(network, demand, costs(), result);
  }
};

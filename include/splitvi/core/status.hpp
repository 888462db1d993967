#pragma once

#include <ostream>
#include <string_view>

namespace splitvi {

/// How a solve ended. Unless it is `solved`, the result holds the best finite point that was seen.
enum class Status {
  solved,           ///< The returned point was checked against the tolerance, on the unscaled problem.
  iteration_limit,  ///< `max_iterations` ran out.
  time_limit,       ///< `time_limit` ran out.
  stopped,          ///< The observer asked to stop, or the paper's test passed short of the tolerance.
  stalled,          ///< No progress is possible: rounding dominates, or a sub-VI cannot be solved.
  infeasible,       ///< No point meets the constraints, by a checked certificate.
  unbounded,        ///< The iterates leave along a ray, by a checked certificate.
  not_finite,       ///< An operator, a projection or the iteration produced NaN or infinity.
};

constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::solved:
      return "solved";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::stopped:
      return "stopped";
    case Status::stalled:
      return "stalled";
    case Status::infeasible:
      return "infeasible";
    case Status::unbounded:
      return "unbounded";
    case Status::not_finite:
      return "not_finite";
  }
  return "unknown";
}

inline std::ostream& operator<<(std::ostream& stream, Status status) { return stream << to_string(status); }

}  // namespace splitvi

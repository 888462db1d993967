// Places a facility where the weighted sum of its distances to the points of a table is least.
#include "tools/common/terminal.hpp"
#include "tools/fermat_weber/locate.hpp"
#include "tools/fermat_weber/run.hpp"

namespace {

using namespace support::weber;
namespace fw = splitvi::fermat_weber;

/// The threads share out the groups.
std::vector<Facility> locate_at_once(const Job& job, bool verbose) {
  const auto watch = [&](const splitvi::Progress& progress) {
    const std::string done = std::to_string(progress.iterations) + " of " +
                             std::to_string(job.group_sizes.size()) + " groups done";
    verbose ? support::note(done) : support::show_progress(done);
    return support::Monitor::interrupted() ? splitvi::Signal::stop : splitvi::Signal::proceed;
  };
  std::vector<Facility> facilities;
  const auto keep = [&](const auto& results) {
    for (const auto& result : results) facilities.push_back(facility_of(result));
  };
  with_views(job.table, [&](const auto& points, const auto& weights) {
    if (job.is_geographic()) {
      keep(fw::solve_groups_on_sphere(points, weights, job.table.groups, job.constraint.on_globe, job.options,
                                      watch));
    } else {
      keep(fw::solve_groups(points, weights, job.table.groups, job.constraint.in_space, job.options, watch));
    }
  });
  return facilities;
}

class OneProcess final : public Processes {
 public:
  std::vector<Facility> solve(const Job& job, support::Monitor& monitor) const override {
    if (job.is_grouped() && job.method.is_automatic()) return locate_at_once(job, monitor.is_verbose());
    return locate_in_turn(splitvi::Threads{}, job, monitor);
  }
};

}  // namespace

int main(int argc, char** argv) {
  return support::run_tool("fermat_weber", [&] {
    const auto request = parse_request("fermat_weber", "", argc, argv);
    return request ? run_request(*request, OneProcess{}) : 0;
  });
}

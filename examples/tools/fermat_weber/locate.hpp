// The calls into the library, for one process or for a team of them.
#pragma once

#include <algorithm>
#include <chrono>
#include <span>
#include <utility>
#include <vector>

#include "splitvi/models/fermat_weber.hpp"
#include "tools/common/monitor.hpp"
#include "tools/fermat_weber/job.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace support::weber {

inline Facility facility_of(const splitvi::fermat_weber::Result<double>& result) { return {result, false}; }
inline Facility facility_of(const splitvi::fermat_weber::SphereResult& result) {
  return {result, result.may_be_local};
}

/// Calls `solve(points, weights)` with views of a table's numbers.
template <class Solve>
auto with_views(const PointTable& table, const Solve& solve) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto rows = static_cast<Eigen::Index>(table.size());
  const Eigen::Map<const RowMajor> points(table.coordinates.data(), rows,
                                          std::ssize(table.schema.coordinates));
  if (table.schema.weight.empty()) return solve(points, splitvi::fermat_weber::unweighted);
  return solve(points, Eigen::Map<const Eigen::VectorXd>(table.weights.data(), rows));
}

/// Plain alternating directions under the rule that --penalty names, in normalised units.
template <splitvi::Team Team>
Facility alternate(splitvi::fermat_weber::Splitting<double, Team> splitting, const Job& job,
                   const splitvi::Options& options, Monitor& monitor) {
  constexpr double typical_penalty = 5.0 / 32;  // the mean weight over the mean distance
  splitting.normalize();
  splitting.confine(job.constraint.in_space);
  if (job.method.beta0) splitting.start_at_mean(*job.method.beta0);
  const NamedRule rule{job.method.penalty, typical_penalty, job.method.beta0.value_or(1)};
  return facility_of(splitvi::Madm{std::move(splitting), rule}.solve(options, monitor));
}

/// One facility for the rows that the processes of the team hold in `table`.
template <splitvi::Team Team>
Facility locate(const Team& team, const PointTable& table, const Job& job, const splitvi::Options& options,
                Monitor& monitor) {
  namespace fw = splitvi::fermat_weber;
  return with_views(table, [&](const auto& points, const auto& weights) {
    if (!job.method.is_automatic())
      return alternate<Team>(fw::Splitting{team, points, weights}, job, options, monitor);
    if (job.is_geographic())
      return facility_of(
          fw::solve_on_sphere(team, points, weights, job.constraint.on_globe, options, monitor));
    return facility_of(fw::solve(team, points, weights, job.constraint.in_space, options, monitor));
  });
}

/// The facilities of a job, one after another, each by the whole team. The time limit covers them all.
template <splitvi::Team Team>
std::vector<Facility> locate_in_turn(const Team& team, const Job& job, Monitor& monitor) {
  if (!job.is_grouped()) return {locate(team, job.table, job, job.options, monitor)};
  std::vector<std::vector<std::size_t>> members(job.group_sizes.size());
  for (std::size_t row = 0; row < job.table.size(); ++row)
    members[static_cast<std::size_t>(job.table.groups[row])].push_back(row);

  std::vector<Facility> facilities;
  splitvi::Options options = job.options;
  for (const std::vector<std::size_t>& rows : members) {
    facilities.push_back(locate(team, job.table.subset(rows), job, options, monitor));
    options.time_limit -=
        std::min(options.time_limit, std::chrono::duration<double>(facilities.back().seconds));
  }
  return facilities;
}

}  // namespace support::weber

#pragma once

#include <concepts>
#include <span>
#include <vector>

#include "splitvi/models/fermat_weber/detail/group_solver.hpp"
#include "splitvi/models/fermat_weber/solver.hpp"
#include "splitvi/models/fermat_weber/sphere.hpp"

namespace splitvi::fermat_weber {

/// An observer of a grouped solve. It is called between batches of groups, with the groups finished as
/// `iterations` and their worst residuals.
template <class O>
concept GroupObserver = std::invocable<O&, const Progress&>;

/// One facility in `set` for each group, in parallel. `groups` gives the group of each row, numbered from 0
/// without gaps. The time limit covers the whole call, and the other options each group. After a stop or the
/// time limit, the remaining groups get their start with that status.
template <PointRows P, Weights W, RegionFor<P> S, GroupObserver O = Silent>
std::vector<Result<ScalarFor<P>>> solve_groups(const P& points, const W& weights,
                                               std::span<const Index> groups, const S& set,
                                               const Options& options = {}, O&& observer = {}) {
  using namespace detail::fermat_weber;
  const Goal goal{options, default_relative_gap};
  const Grouping grouping{points_of<ScalarFor<P>>(points, weights), groups};
  // What counts as a large input is the whole table.
  Settings settings;
  const bool large = points.size() >= settings.second_order_size;
  if (large) settings.second_order_size = 0;
  TwoPhaseSplitting<ScalarFor<P>, Threads> splitting{{}, settings};
  splitting.set_region(set);
  if (large) splitting.start_by_plain_newton();
  return GroupSolver{grouping, splitting, goal}.solve(observer);
}

template <PointRows P, Weights W, GroupObserver O = Silent>
std::vector<Result<ScalarFor<P>>> solve_groups(const P& points, const W& weights,
                                               std::span<const Index> groups, const Options& options = {},
                                               O&& observer = {}) {
  return solve_groups(points, weights, groups, Region<ScalarFor<P>>{}, options, observer);
}

/// `solve_groups` with the distances of `solve_on_sphere`.
template <PointRows P, Weights W, std::convertible_to<SphereRegion> S, GroupObserver O = Silent>
std::vector<SphereResult> solve_groups_on_sphere(const P& places, const W& weights,
                                                 std::span<const Index> groups, const S& region,
                                                 const Options& options = {}, O&& observer = {}) {
  using namespace detail::fermat_weber;
  const Goal goal{options, default_relative_gap};
  const Grouping grouping{points_of<double>(places, weights), groups};
  const Table<double>& all = grouping.points().b;
  if (all.cols == 2) require_places(all, all.rows);
  return GroupSolver{grouping, SphereSplitting<Threads>{{}, region}, goal}.solve(observer);
}

template <PointRows P, Weights W, GroupObserver O = Silent>
std::vector<SphereResult> solve_groups_on_sphere(const P& places, const W& weights,
                                                 std::span<const Index> groups, const Options& options = {},
                                                 O&& observer = {}) {
  return solve_groups_on_sphere(places, weights, groups, SphereRegion{}, options, observer);
}

}  // namespace splitvi::fermat_weber

#pragma once

#include <utility>

#include "splitvi/models/fermat_weber/detail/sphere_splitting.hpp"
#include "splitvi/solvers/madm.hpp"

namespace splitvi::fermat_weber {

/// An observer of `solve_on_sphere`, such as any that takes a `const Progress&`.
template <class O, class T = Threads>
concept SphereObserver = Observer<O, detail::fermat_weber::SphereSplitting<T>>;

/// Minimises the weighted sum of great-circle distances over `region`, for the places of all the team's
/// processes. Each row is a latitude and a longitude in degrees.
template <Team T, PointRows P, Weights W, std::convertible_to<SphereRegion> S, SphereObserver<T> O = Silent>
SphereResult solve_on_sphere(T team, const P& places, const W& weights, const S& region,
                             const Options& options = {}, O&& observer = {}) {
  const Goal goal = detail::shared_goal(team, options, detail::fermat_weber::default_relative_gap);
  detail::fermat_weber::SphereSplitting<T> splitting{std::move(team), region};
  splitting.set_points(detail::fermat_weber::points_of<double>(places, weights));
  return Madm{std::move(splitting), detail::fermat_weber::finishing_rule()}.solve(goal, observer);
}

template <Team T, PointRows P, Weights W, SphereObserver<T> O = Silent>
SphereResult solve_on_sphere(T team, const P& places, const W& weights, const Options& options = {},
                             O&& observer = {}) {
  return solve_on_sphere(std::move(team), places, weights, SphereRegion{}, options, observer);
}

template <PointRows P, Weights W, std::convertible_to<SphereRegion> S, SphereObserver O = Silent>
SphereResult solve_on_sphere(const P& places, const W& weights, const S& region, const Options& options = {},
                             O&& observer = {}) {
  return solve_on_sphere(Threads{}, places, weights, region, options, observer);
}

template <PointRows P, Weights W, SphereObserver O = Silent>
SphereResult solve_on_sphere(const P& places, const W& weights, const Options& options = {},
                             O&& observer = {}) {
  return solve_on_sphere(Threads{}, places, weights, options, observer);
}

template <PointRows P, SphereObserver O = Silent>
SphereResult solve_on_sphere(const P& places, const Options& options = {}, O&& observer = {}) {
  return solve_on_sphere(Threads{}, places, unweighted, options, observer);
}

}  // namespace splitvi::fermat_weber

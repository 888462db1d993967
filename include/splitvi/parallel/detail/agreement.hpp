#pragma once

#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

#include "splitvi/core/goal.hpp"
#include "splitvi/parallel/team.hpp"

namespace splitvi::detail {

/// The goal of a run on a team. Options that are wrong in one process end all of them.
template <Team T>
Goal shared_goal(T& team, const Options& options, double default_relative_tolerance) {
  Goal goal{{}, default_relative_tolerance};
  team.guard([&] { goal = Goal{options, default_relative_tolerance}; });
  return goal;
}

/// Throws in every process unless all have the same values, and a goal that ends at the same iteration. It is
/// one collective call.
template <Team T>
void require_agreement(T& team, const Goal& goal,
                       std::initializer_list<std::pair<std::string_view, double>> more) {
  const Options& options = goal.options();
  std::vector<std::pair<std::string_view, double>> values{
      {"relative_tolerance", options.relative_tolerance.value_or(-1)},
      {"absolute_tolerance", options.absolute_tolerance.value_or(-1)},
      {"paper_tolerance", options.paper_tolerance.value_or(-1)},
      {"max_iterations", static_cast<double>(options.max_iterations)}};
  values.insert(values.end(), more);

  Reduction<double> extremes(1, 0, 2 * std::ssize(values));
  const auto totals = team.reduce(extremes, [&](Index /*part*/, Tally<double> tally) {
    for (Index i = 0; const auto& entry : values)
      tally.maxima.segment(2 * i++, 2) << entry.second, -entry.second;
  });
  for (Index i = 0; const auto& entry : values) {
    const double highest = totals.maxima(i++), lowest = -totals.maxima(i++);
    if (lowest != highest) reject(entry.first, " must be the same in every process");
  }
}

}  // namespace splitvi::detail

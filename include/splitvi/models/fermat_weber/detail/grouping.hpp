#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "splitvi/models/fermat_weber/detail/kernels/kernels.hpp"

namespace splitvi::detail::fermat_weber {

/// The rows of each group.
template <Real Scalar>
class Grouping {
 public:
  /// Where a thread gathers a group whose rows are scattered.
  using Buffer = std::vector<Scalar>;

  Grouping(Points<Scalar> points, std::span<const Index> groups) : points_(std::move(points)) {
    points_.require_shape();
    require_size("groups", static_cast<Index>(groups.size()), points_.count());
    if (groups.empty()) reject("points has no rows, but must have at least one");
    if (!find_runs(groups)) sort_rows(groups);
  }

  const Points<Scalar>& points() const { return points_; }
  Index count() const { return static_cast<Index>(starts_.size()) - 1; }
  /// The number of rows in the groups before this one.
  Index start(Index group) const { return starts_[static_cast<std::size_t>(group)]; }

  /// A view of the group's points, which lasts until `buffer` is used again.
  Points<Scalar> members(Index group, Buffer& buffer) const {
    const Index first = start(group), rows = start(group + 1) - first, n = points_.b.cols;
    if (order_.empty()) return points_.slice(first, rows);
    buffer.resize(static_cast<std::size_t>(rows * (n + 1)));
    Scalar* data = buffer.data();
    for (Index i = 0; i < rows; ++i) {
      const Index row = order_[static_cast<std::size_t>(first + i)];
      for (Index k = 0; k < n; ++k) data[k * rows + i] = points_.b(row, k);
      data[n * rows + i] = points_.weight(row);
    }
    return {{data, rows, n, 1, rows},
            {data + n * rows, rows, 1, 1, rows},
            points_.weighted,
            kernels_for<Scalar>(points_.kernels->instruction_set)};
  }

 private:
  /// Succeeds if the rows already stand in the order of their groups.
  bool find_runs(std::span<const Index> groups) {
    for (auto run = groups.begin(); run != groups.end();) {
      const Index group = *run;
      if (group != static_cast<Index>(starts_.size())) return false;
      starts_.push_back(run - groups.begin());
      run = std::find_if(run, groups.end(), [group](Index other) { return other != group; });
    }
    starts_.push_back(points_.count());
    return true;
  }

  void sort_rows(std::span<const Index> groups) {
    const auto [lowest, highest] = std::minmax_element(groups.begin(), groups.end());
    if (const auto bad = *lowest < 0 ? lowest : highest; *bad < 0 || *bad >= points_.count()) {
      reject("the group in row ", bad - groups.begin(), " is ", *bad,
             ", but groups must be numbered from 0 without gaps");
    }
    starts_.assign(static_cast<std::size_t>(*highest) + 2, 0);
    for (const Index group : groups) ++starts_[static_cast<std::size_t>(group) + 1];
    if (const auto empty = std::find(starts_.begin() + 1, starts_.end(), 0); empty != starts_.end()) {
      reject("group ", empty - starts_.begin() - 1,
             " has no rows, but groups must be numbered from 0 without gaps");
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<Index> next = starts_;
    order_.resize(groups.size());
    for (std::size_t row = 0; row < groups.size(); ++row) {
      order_[static_cast<std::size_t>(next[static_cast<std::size_t>(groups[row])]++)] =
          static_cast<Index>(row);
    }
  }

  Points<Scalar> points_;
  std::vector<Index> starts_, order_;
};

}  // namespace splitvi::detail::fermat_weber

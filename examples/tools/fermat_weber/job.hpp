#pragma once

#include <vector>

#include "splitvi/core/options.hpp"
#include "splitvi/models/fermat_weber/result.hpp"
#include "tools/fermat_weber/input/constraint.hpp"
#include "tools/fermat_weber/input/point_table.hpp"
#include "tools/fermat_weber/request.hpp"

namespace support::weber {

/// What is to be solved. The rows are those of this process; all else is the same in every process.
struct Job {
  PointTable table{};
  std::vector<std::size_t> group_sizes{};  ///< Over all processes. Without --group, the points are one group.
  Constraint constraint{};
  Method method;
  splitvi::Options options;

  bool is_grouped() const { return !table.schema.group.empty(); }
  bool is_geographic() const { return table.schema.geographic; }
};

/// The answer for one group. On the globe its location is a latitude and a longitude.
struct Facility : splitvi::fermat_weber::Result<double> {
  bool may_be_local = false;
};

struct Answer {
  std::vector<Facility> facilities;        ///< One a group.
  std::vector<splitvi::Progress> history;  ///< Empty with --group.
  double seconds = 0;
};

}  // namespace support::weber

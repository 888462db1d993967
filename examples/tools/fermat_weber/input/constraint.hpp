#pragma once

#include <string>
#include <vector>

#include "splitvi/models/fermat_weber/sphere_region.hpp"
#include "tools/common/output/svg.hpp"
#include "tools/fermat_weber/input/point_table.hpp"

namespace support::weber {

/// Where the facility may stand. By default that is anywhere.
struct Constraint {
  splitvi::fermat_weber::Region<double> in_space{};
  splitvi::fermat_weber::SphereRegion on_globe{};
  /// Its boundary in the first two coordinates, as a closed line. It may reach infinity.
  std::vector<Xy> outline{};
  std::string description{};
};

/// Reads the value of --box, --ball or --polygon, in the coordinates of `schema`.
Constraint read_constraint(const std::string& flag, const std::string& value, const Schema& schema);

}  // namespace support::weber

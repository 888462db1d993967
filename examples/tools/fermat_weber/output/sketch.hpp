// The points of a job, thinned out for a drawing.
#pragma once

#include <vector>

#include "tools/common/output/svg.hpp"
#include "tools/fermat_weber/processes.hpp"

namespace support::weber {

/// Shows the first two coordinates, or on the globe longitude across and latitude up.
struct MapView {
  bool geographic = false;
  double meridian = 0;  ///< Longitudes are kept within 180° of it, so that the date line cuts nothing.

  Xy show(Xy coordinates) const;
  Xy show(const Eigen::VectorXd& location) const;
};

/// Points that lie in one cell of a grid: their centre of weight, and their total weight.
struct Dot {
  Xy place;
  double weight = 0;
};

struct Sketch {
  MapView view;
  Xy low, high;                  ///< The corners of what must be shown.
  double height_over_width = 1;  ///< Of a drawing that is true to scale. Less than 1 where the poles cut it.
  std::vector<Dot> dots;         ///< A few thousand at most, however many points there are.
  bool merged = false;           ///< The grid is coarse, so a dot stands for many points.
};

inline constexpr std::size_t coarse_cells = 60;

/// Every process gets the same sketch, from sums over the grid.
Sketch sketch_points(const Job& job, const Answer& answer, const Processes& processes);

}  // namespace support::weber

#include "tools/fermat_weber/output/sketch.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tools/fermat_weber/output/report.hpp"

namespace support::weber {
namespace {

/// Calls `visit(place, weight)` for this process's points of positive weight.
template <std::invocable<Xy, double> Visit>
void visit_points(const PointTable& table, const MapView& view, const Visit& visit) {
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (table.weight(row) == 0) continue;
    visit(view.show(Xy{table.coordinate(row, 0), table.dimension() > 1 ? table.coordinate(row, 1) : 0}),
          table.weight(row));
  }
}

/// Cuts off what lies beyond a pole, or beyond one turn.
void keep_on_globe(Sketch& sketch, double aspect) {
  sketch.low.y = std::max(sketch.low.y, -90.0);
  sketch.high.y = std::min(sketch.high.y, 90.0);
  const double height = sketch.high.y - sketch.low.y;
  if (sketch.high.x - sketch.low.x > 360) {
    sketch.low.x = sketch.view.meridian - 180;
    sketch.high.x = sketch.view.meridian + 180;
  }
  sketch.height_over_width = std::min(1.0, height / (aspect * (sketch.high.x - sketch.low.x)));
}

/// A square around the points, the facilities, and the region unless that is far larger.
void choose_window(Sketch& sketch, const Job& job, const Answer& answer, const Processes& processes) {
  std::array<double, 4> reach{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};  // left, down, right, up
  const auto include = [&](Xy place, double /*weight*/ = 0) {
    reach = {std::max(reach[0], -place.x), std::max(reach[1], -place.y), std::max(reach[2], place.x),
             std::max(reach[3], place.y)};
  };
  visit_points(job.table, sketch.view, include);
  for (const Facility& facility : answer.facilities) include(sketch.view.show(facility.location));
  processes.maximise(reach);

  const Xy middle{reach[2] / 2 - reach[0] / 2, reach[3] / 2 - reach[1] / 2};
  const double extent = std::max(reach[0] + reach[2], reach[1] + reach[3]);
  for (const Xy& corner : job.constraint.outline) {
    const Xy place = sketch.view.show(corner);
    if (std::hypot(place.x - middle.x, place.y - middle.y) <= 1.5 * extent) include(place);
  }

  // A degree across is shorter than a degree up.
  const double aspect = job.is_geographic() ? std::max(std::cos(middle.y * std::numbers::pi / 180), 0.02) : 1;
  const Xy centre{reach[2] / 2 - reach[0] / 2, reach[3] / 2 - reach[1] / 2};
  double half = 1.08 * std::max((reach[2] - centre.x) * aspect, reach[3] - centre.y);
  half = std::max(half > 0 ? half : 1, 1e-10 * std::hypot(centre.x, centre.y));
  sketch.low = {centre.x - half / aspect, centre.y - half};
  sketch.high = {centre.x + half / aspect, centre.y + half};
  if (job.is_geographic()) keep_on_globe(sketch, aspect);
}

}  // namespace

Xy MapView::show(Xy coordinates) const {
  return geographic ? Xy{meridian + std::remainder(coordinates.y - meridian, 360), coordinates.x}
                    : coordinates;
}

Xy MapView::show(const Eigen::VectorXd& location) const {
  return show(Xy{location(0), location.size() > 1 ? location(1) : 0});
}

Sketch sketch_points(const Job& job, const Answer& answer, const Processes& processes) {
  Sketch sketch;
  sketch.view.geographic = job.is_geographic();
  sketch.view.meridian = sketch.view.show(answer.facilities[0].location).x;
  choose_window(sketch, job, answer, processes);
  if (job.is_geographic() && sketch.high.x - sketch.low.x >= 360) {
    sketch.view.meridian = 0;  // the whole world is shown as maps show it
    choose_window(sketch, job, answer, processes);
  }

  sketch.merged = point_count(job) > coarse_cells * coarse_cells;
  const std::size_t side = sketch.merged ? coarse_cells : 250;
  const Xy size{sketch.high.x - sketch.low.x, sketch.high.y - sketch.low.y};
  const auto index_of = [side](double share) {
    return share > 0 ? std::min(side - 1,
                                static_cast<std::size_t>(std::min(share, 1.0) * static_cast<double>(side)))
                     : 0;
  };
  std::vector<double> sums(3 * side * side);  // for each cell: the weight, and its two moments
  visit_points(job.table, sketch.view, [&](Xy place, double weight) {
    const Xy share{(place.x - sketch.low.x) / size.x, (place.y - sketch.low.y) / size.y};
    double* cell = &sums[3 * (index_of(share.y) * side + index_of(share.x))];
    cell[0] += weight;
    cell[1] += weight * share.x;
    cell[2] += weight * share.y;
  });
  processes.add_up(sums);

  for (std::size_t i = 0; i < sums.size(); i += 3) {
    if (sums[i] == 0) continue;
    sketch.dots.push_back(
        {{sketch.low.x + size.x * (sums[i + 1] / sums[i]), sketch.low.y + size.y * (sums[i + 2] / sums[i])},
         sums[i]});
  }
  return sketch;
}

}  // namespace support::weber

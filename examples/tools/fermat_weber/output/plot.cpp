#include "tools/fermat_weber/output/plot.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "tools/common/output/chart.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/output/label_places.hpp"
#include "tools/fermat_weber/output/report.hpp"

namespace support::weber {
namespace {

constexpr Frame map_room{75, 50, 540, 540}, convergence_frame{705, 50, 270, 270};
constexpr std::string_view dot_style = "fill:#0072b2;fill-opacity:0.55";
constexpr std::string_view facility_style = "fill:#d55e00;stroke:white;stroke-width:1";
constexpr std::string_view region_style = "stroke:#009e73;stroke-width:2.5;stroke-dasharray:7 3";

Chart map_axes(Svg& svg, const Frame& frame, const Job& job, const Sketch& sketch) {
  const std::vector<std::string>& names = job.table.schema.coordinates;
  Axis across{printable(names[0]), sketch.low.x, sketch.high.x};
  Axis up{names.size() > 1 ? printable(names[1]) : "", sketch.low.y, sketch.high.y};
  if (job.is_geographic()) {
    across.label = "longitude";
    across.period = 360;
    up.label = "latitude";
  }
  return {svg, frame, across, up};
}

/// Areas follow the weights, down to the least that can be seen.
void draw_dots(Svg& svg, const Chart& chart, const Sketch& sketch) {
  double heaviest = 0, total = 0;
  for (const Dot& dot : sketch.dots) heaviest = std::max(heaviest, dot.weight);
  for (const Dot& dot : sketch.dots) total += dot.weight / heaviest;
  const double largest = std::clamp(90 / std::sqrt(total), sketch.merged ? 3.5 : 2.0, 12.0);
  svg.begin_group(dot_style);
  for (const Dot& dot : sketch.dots)
    svg.circle(chart.place(dot.place), std::max(0.9, largest * std::sqrt(dot.weight / heaviest)));
  svg.end_group();
}

void draw_region(Svg& svg, const Chart& chart, const Job& job) {
  if (job.constraint.outline.empty()) return;
  // On the globe the outline is drawn at each whole turn that may be in view.
  for (const double turn : job.is_geographic() ? std::vector<double>{-360, 0, 360} : std::vector<double>{0}) {
    std::vector<Xy> places;
    for (const Xy& corner : job.constraint.outline) {
      const Xy at = chart.place(job.is_geographic() ? Xy{corner.y + turn, corner.x} : corner);
      places.push_back({std::isinf(at.x) ? std::copysign(2000, at.x) : at.x,
                        std::isinf(at.y) ? std::copysign(2000, at.y) : at.y});
    }
    svg.polyline(places, region_style);
  }
}

void draw_diamond(Svg& svg, Xy at, double size) {
  svg.polygon({{at.x - size, at.y}, {at.x, at.y - size}, {at.x + size, at.y}, {at.x, at.y + size}});
}

/// Of facilities that would hide each other, one is drawn. Returns what the key must say was left out.
std::vector<std::string> draw_facilities(Svg& svg, const Chart& chart, const Frame& frame, const Job& job,
                                         const Answer& answer, const Sketch& sketch) {
  constexpr std::size_t most_large = 30, most_labelled = 100;
  const std::size_t count = answer.facilities.size();
  const double size = count <= most_large ? 9 : 4, cell = count <= most_labelled ? 2 : 12;
  std::set<std::pair<double, double>> taken;
  std::vector<Xy> markers;
  std::vector<std::string> labels;
  svg.begin_group(facility_style);
  for (std::size_t i = 0; i < count; ++i) {
    const Xy at = chart.place(sketch.view.show(answer.facilities[i].location));
    if (!taken.emplace(std::floor(at.x / cell), std::floor(at.y / cell)).second) continue;
    draw_diamond(svg, at, size);
    if (!job.is_grouped() || count > most_labelled) continue;
    markers.push_back(at);
    labels.push_back(printable(job.table.labels.labels()[i], 24));
  }
  svg.end_group();

  std::size_t labelled = 0;
  const auto places = place_labels(markers, size, labels, frame);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!places[i]) continue;
    ++labelled;
    for (const char* style :
         {"font-weight:bold;stroke:white;stroke-width:3;stroke-linejoin:round", "font-weight:bold"}) {
      svg.text(places[i]->at, labels[i], places[i]->anchor, style);
    }
  }
  std::vector<std::string> omissions;
  if (taken.size() < count)
    omissions.push_back("nearby ones merged: " + std::to_string(taken.size()) + " for " +
                        std::to_string(count));
  if (job.is_grouped() && labelled < taken.size())
    omissions.push_back("no room for " +
                        (labelled == 0 ? "labels" : count_of(taken.size() - labelled, "label")));
  return omissions;
}

void draw_group_convergence(Svg& svg, const Answer& answer) {
  std::map<splitvi::Index, double> solved_at{{0, 0}};
  for (const Facility& facility : answer.facilities)
    solved_at[facility.iterations] += facility.status == splitvi::Status::solved ? 1 : 0;
  const auto last = static_cast<double>(solved_at.rbegin()->first);
  auto left = static_cast<double>(answer.facilities.size());
  const Chart chart(svg, convergence_frame, {.label = "iteration", .high = last + 0.5, .whole = true},
                    {.label = "groups not yet solved", .high = 1.05 * left, .whole = true});
  std::vector<Xy> steps;
  for (const auto& [iteration, count] : solved_at) {
    steps.push_back({static_cast<double>(iteration), left});
    steps.push_back({static_cast<double>(iteration), left -= count});
  }
  chart.curve(steps, palette[0]);
}

void draw_key(Svg& svg, const Job& job, const Answer& answer, const Sketch& sketch,
              const std::vector<std::string>& omissions) {
  constexpr double left = 660, indent = 685, spacing = 20;
  double y = 390;
  svg.circle({left + 8, y - 4}, 5, dot_style);
  svg.text({indent, y},
           sketch.merged ? "nearby points merged, with area by weight" : "points, with area by weight");
  svg.begin_group(facility_style);
  draw_diamond(svg, {left + 8, (y += spacing) - 4}, 8);
  svg.end_group();
  svg.text({indent, y}, job.is_grouped() ? "the facility of a group" : "the facility");
  for (const std::string& words : omissions) svg.text({indent, y += spacing}, words);
  if (!job.constraint.outline.empty()) {
    y += spacing;
    svg.line({left, y - 4}, {left + 17, y - 4}, region_style);
    svg.text({indent, y}, "the edge of the allowed region");
  }
  y += spacing / 2;
  const Facility all = overall(answer);
  const auto say = [&](const std::string& words) { svg.text({left, y += spacing}, words); };
  say("status: " + std::string(to_string(all.status)) +
      (all.may_be_local ? ", perhaps a local optimum" : ""));
  for (Eigen::Index k = 0; !job.is_grouped() && k < std::min<Eigen::Index>(2, all.location.size()); ++k) {
    say(printable(coordinate_titles(job)[static_cast<std::size_t>(k)], 24) + ": " +
        format_number(all.location(k), 10));
  }
  say("objective: " + format_number(all.objective, 10));
  say("unit: " + std::string(job.is_geographic() ? "km" : "that of the coordinates") +
      (job.table.schema.weight.empty() ? "" : " × " + printable(job.table.schema.weight, 16)));
  say("relative gap: " + format_number(all.gap > 0 ? all.gap / all.objective : 0, 2) + " of the objective");
  if (job.table.dimension() > 2)
    say("shown: the first 2 of " + count_of(job.table.dimension(), "coordinate"));
}

}  // namespace

std::string plot_answer(const Job& job, const Answer& answer, const Sketch& sketch) {
  const std::string title =
      (job.is_grouped() ? "The facilities of " + count_of(answer.facilities.size(), "group") + " with "
                        : "The facility for ") +
      count_of(point_count(job), "point");
  Svg svg(1000, 640, title);
  svg.text({map_room.left, 32}, title, Anchor::start, "font-size:16px");
  svg.text({convergence_frame.left, 32}, "Convergence", Anchor::start, "font-size:16px");
  Frame map_frame = map_room;
  map_frame.height *= sketch.height_over_width;
  const Chart chart = map_axes(svg, map_frame, job, sketch);
  svg.begin_clip(map_frame);
  draw_dots(svg, chart, sketch);
  draw_region(svg, chart, job);
  svg.end_group();
  const auto omissions = draw_facilities(svg, chart, map_frame, job, answer, sketch);
  if (job.is_grouped()) {
    draw_group_convergence(svg, answer);
  } else {
    draw_convergence(svg, convergence_frame, answer.history, "gap / objective");
  }
  draw_key(svg, job, answer, sketch, omissions);
  return svg.finish();
}

}  // namespace support::weber

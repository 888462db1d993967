#include "tools/traffic/output/map.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

constexpr double page_width = 900, margin = 40, header_height = 110, tallest = 900;
constexpr std::size_t most_labels = 60;

struct Band {
  double below;
  const char *colour, *label;
};

/// From blue to red, which colour-blind readers can tell apart (ColorBrewer's RdYlBu).
constexpr std::array<Band, 5> bands{{{0.5, "#91bfdb", "under 0.5"},
                                     {0.8, "#4575b4", "0.5 to 0.8"},
                                     {1.0, "#fdae61", "0.8 to 1"},
                                     {1.5, "#f46d43", "1 to 1.5"},
                                     {HUGE_VAL, "#a50026", "1.5 or more"}}};

std::size_t band_of(double saturation) {
  std::size_t band = 0;
  // A link that is held at the bound of a band must not change colour with the rounding.
  while (band + 1 < bands.size() && saturation * (1 + 1e-9) >= bands[band].below) ++band;
  return band;
}

bool is_placed(const model::Link& link, const Places& places) {
  return places.contains(link.from) && places.contains(link.to);
}

struct Layout {
  Places places;  ///< On the page, with north up.
  double height = 0;
};

/// Fits the nodes that links touch to the page, at one scale in both directions.
Layout lay_out(const std::vector<model::Link>& links, const Places& places) {
  Layout layout;
  Xy low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};
  for (const model::Link& link : links) {
    if (!is_placed(link, places)) continue;
    for (const model::Node node : {link.from, link.to}) {
      const Xy place = layout.places[node] = places.at(node);
      low = {std::min(low.x, place.x), std::min(low.y, place.y)};
      high = {std::max(high.x, place.x), std::max(high.y, place.y)};
    }
  }
  const Xy extent{high.x - low.x, high.y - low.y};
  const bool degrees = std::abs(low.x) <= 180 && std::abs(low.y) <= 80 && extent.x < 5 && extent.y < 5;
  const double squeeze = degrees ? std::cos((low.y + extent.y / 2) * std::numbers::pi / 180) : 1;
  double scale = std::min((page_width - 2 * margin) / (squeeze * extent.x), tallest / extent.y);
  if (!std::isfinite(scale)) scale = 0;
  const double left = (page_width - scale * squeeze * extent.x) / 2;
  for (auto& [node, place] : layout.places) {
    place = {left + scale * squeeze * (place.x - low.x), header_height + scale * (high.y - place.y)};
  }
  layout.height = header_height + scale * extent.y + margin;
  return layout;
}

std::string stroke(const std::string& colour, double width) {
  return "stroke:" + colour + ";stroke-width:" + format_number(width, 2);
}

std::string toll_marks(double width) {
  return stroke("black", width + 6) + ";stroke-linecap:butt;stroke-dasharray:2 6";
}

void draw_legend(Svg& svg, bool has_tolls) {
  constexpr double y = 76, spacing = 112;
  svg.text({margin, y + 4}, "flow / capacity");
  double x = margin + spacing;
  for (const Band& band : bands) {
    svg.line({x, y}, {x + 20, y}, stroke(band.colour, 6));
    svg.text({x + 26, y + 4}, band.label);
    x += spacing;
  }
  if (!has_tolls) return;
  svg.line({x + 10, y}, {x + 30, y}, stroke("#bbb", 6));
  svg.line({x + 10, y}, {x + 30, y}, toll_marks(6));
  svg.text({x + 36, y + 4}, "tolled at its limit");
}

/// Each direction lies on its own right-hand side of the road.
void draw_link(Svg& svg, Xy from, Xy to, const Band& band, double width, bool tolled) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  const double offset = length > 0 ? (width / 2 + 0.3) / length : 0;
  const Xy side{(from.y - to.y) * offset, (to.x - from.x) * offset};
  from = {from.x + side.x, from.y + side.y};
  to = {to.x + side.x, to.y + side.y};
  svg.line(from, to, stroke(band.colour, width));
  if (tolled) svg.line(from, to, toll_marks(width));
}

}  // namespace

std::size_t count_unplaced(const std::vector<model::Link>& links, const Places& places) {
  const auto unplaced = [&](const model::Link& link) { return !is_placed(link, places); };
  return static_cast<std::size_t>(std::count_if(links.begin(), links.end(), unplaced));
}

std::string draw_map(const std::string& title, const model::Result& result,
                     const std::vector<double>& saturations, const Places& places) {
  const Layout layout = lay_out(result.links, places);
  const double most_flow = result.flows.maxCoeff();
  const double widest = std::clamp(200 / std::sqrt(static_cast<double>(result.links.size())), 2.0, 8.0);

  Svg svg(page_width, layout.height, title);
  svg.text({margin, 30}, title, Anchor::start, "font-size:18px;font-weight:bold");
  svg.text({margin, 52}, std::string(to_string(result.status)) + ", relative gap " +
                             format_number(result.gap, 2) + ". Width shows flow, up to " +
                             format_number(most_flow, 5) + ". Traffic keeps to the right.");
  draw_legend(svg, result.tolls.maxCoeff() > 0);

  // The congested links come last, so that they lie on top.
  svg.begin_group("stroke-linecap:round");
  for (std::size_t band = 0; band < bands.size(); ++band) {
    for (std::size_t a = 0; a < result.links.size(); ++a) {
      const model::Link& link = result.links[a];
      if (band_of(saturations[a]) != band || !is_placed(link, places)) continue;
      const auto row = static_cast<splitvi::Index>(a);
      const double width = 0.5 + (most_flow > 0 ? widest * result.flows(row) / most_flow : 0);
      draw_link(svg, layout.places.at(link.from), layout.places.at(link.to), bands[band], width,
                result.tolls(row) > 0);
    }
  }
  svg.end_group();

  if (layout.places.size() <= most_labels) {
    for (const auto& [node, place] : layout.places) {
      svg.circle(place, 13, "fill:white;stroke:#555");
      svg.text({place.x, place.y + 4}, std::to_string(node), Anchor::middle);
    }
  }
  return svg.finish();
}

}  // namespace support::traffic

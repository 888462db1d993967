#include "tools/common/output/chart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/common/text.hpp"

namespace support {
namespace {

struct Tick {
  double value;
  std::string label;
};

/// How far along an axis a value lies, from 0 to 1.
double fraction_along(const Axis& axis, double value) {
  if (!axis.logarithmic) return (value / 2 - axis.low / 2) / (axis.high / 2 - axis.low / 2);
  return (std::log(std::max(value, axis.low)) - std::log(axis.low)) /
         (std::log(axis.high) - std::log(axis.low));
}

std::vector<Tick> decade_ticks(const Axis& axis, double most) {
  const int first = static_cast<int>(std::ceil(std::log10(axis.low) - 1e-9));
  const int last = static_cast<int>(std::floor(std::log10(axis.high) + 1e-9));
  const int step = std::max(1, static_cast<int>(std::ceil((last - first) / most)));
  std::vector<Tick> ticks;
  for (int power = last; power >= first; power -= step) {
    const double value = std::pow(10.0, power);
    ticks.push_back(
        {value, power >= -2 && power <= 4 ? format_number(value, 6) : "1e" + std::to_string(power)});
  }
  return ticks;
}

/// Multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> even_ticks(const Axis& axis, double most) {
  const double least_step = std::max(axis.high / most - axis.low / most, axis.whole ? 1.0 : 0.0);
  if (!(least_step > 0 && std::isfinite(least_step))) return {};
  const double decade = std::pow(10.0, std::floor(std::log10(least_step)));
  const double ratio = least_step / decade;
  const double step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  std::vector<Tick> ticks;
  for (int i = 0; i <= static_cast<int>(most); ++i) {
    const double value = (std::ceil(axis.low / step) + i) * step;
    const double shown = axis.period > 0 ? std::remainder(value, axis.period) : value;
    if (value <= axis.high) ticks.push_back({value, format_number(shown + 0.0, 13)});
  }
  return ticks;
}

std::vector<Tick> ticks_of(const Axis& axis, double most) {
  return axis.logarithmic ? decade_ticks(axis, 1.5 * most) : even_ticks(axis, most);
}

}  // namespace

Chart::Chart(Svg& svg, const Frame& frame, Axis x, Axis y)
    : svg_(&svg), frame_(frame), x_(std::move(x)), y_(std::move(y)) {
  for (const Tick& tick : ticks_of(x_, std::max(2.0, frame.width / 70))) {
    const double at = place({tick.value, y_.low}).x;
    svg.line({at, frame.top}, {at, frame.bottom()}, "stroke:#e6e6e6");
    svg.text({at, frame.bottom() + 16}, tick.label, Anchor::middle);
  }
  for (const Tick& tick : ticks_of(y_, std::max(2.0, frame.height / 60))) {
    const double at = place({x_.low, tick.value}).y;
    const bool wide = tick.label.size() > 6;
    svg.line({frame.left, at}, {frame.right(), at}, "stroke:#e6e6e6");
    svg.text({frame.left - 6, wide ? at : at + 4}, tick.label, wide ? Anchor::middle : Anchor::end, {}, wide);
  }
  svg.rectangle(frame, "fill:none;stroke:#888");
  svg.text({frame.left + frame.width / 2, frame.bottom() + 35}, x_.label, Anchor::middle);
  svg.text({frame.left - 50, frame.top + frame.height / 2}, y_.label, Anchor::middle, {}, true);
}

Xy Chart::place(Xy data) const {
  return {frame_.left + frame_.width * fraction_along(x_, data.x),
          frame_.bottom() - frame_.height * fraction_along(y_, data.y)};
}

void Chart::curve(const std::vector<Xy>& data, std::string_view colour, bool dots) const {
  std::vector<Xy> places;
  places.reserve(data.size());
  for (const Xy& pair : data) places.push_back(place(pair));
  svg_->polyline(places, std::string("stroke-width:2;stroke-linejoin:round;stroke:").append(colour));
  if (!dots) return;
  svg_->begin_group(std::string("fill:").append(colour));
  for (const Xy& dot : places) svg_->circle(dot, 3);
  svg_->end_group();
}

void draw_convergence(Svg& svg, const Frame& frame, const std::vector<splitvi::Progress>& history,
                      const std::string& label) {
  constexpr double rounding = 1e-17;
  Axis x{.label = "iteration", .whole = true};
  Axis y{.label = label, .low = 0.1, .high = 1, .logarithmic = true};
  std::vector<Xy> data;
  for (const splitvi::Progress& progress : history) {
    if (!(progress.relative_residual < 1e300)) continue;
    data.push_back(
        {static_cast<double>(progress.iterations), std::max(progress.relative_residual, rounding)});
    x.high = std::max(x.high, data.back().x);
    y.low = std::min(y.low, std::pow(10.0, std::floor(std::log10(data.back().y))));
    y.high = std::max(y.high, std::pow(10.0, std::ceil(std::log10(data.back().y))));
  }
  Chart(svg, frame, x, y).curve(data, palette[0], data.size() <= 40);
}

}  // namespace support

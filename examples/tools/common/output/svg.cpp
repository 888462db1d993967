#include "tools/common/output/svg.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/input/encoding.hpp"
#include "tools/common/text.hpp"

namespace support {
namespace {

std::string svg_number(double value) {
  return format_number(std::isnan(value) ? 0 : std::round(std::clamp(value, -1e7, 1e7) * 10) / 10, 9);
}

std::string xml_text(std::string_view raw) {
  std::string utf8;
  if (!is_utf8(raw)) append_windows_1252(raw, utf8);
  std::string escaped;
  for (const char c : printable(utf8.empty() ? raw : utf8, 200)) {
    escaped += c == '<'   ? "&lt;"
               : c == '>' ? "&gt;"
               : c == '&' ? "&amp;"
               : c == '"' ? "&quot;"
                          : std::string(1, c);
    // XML forbids U+FFFE and U+FFFF.
    if (escaped.ends_with("\xEF\xBF\xBE") || escaped.ends_with("\xEF\xBF\xBF")) escaped.back() = '\xBD';
  }
  return escaped;
}

}  // namespace

Svg::Svg(double width, double height, std::string_view title) {
  open_tag("svg", {{"width", width}, {"height", height}}, "font-family:sans-serif;font-size:12px;fill:#222");
  text_ += R"( xmlns="http://www.w3.org/2000/svg" viewBox="0 0 )" + svg_number(width) + ' ' +
           svg_number(height) + "\">\n<title>" + xml_text(title) + "</title>\n";
  rectangle({0, 0, width, height}, "fill:white");
}

void Svg::open_tag(std::string_view tag, std::initializer_list<std::pair<const char*, double>> numbers,
                   std::string_view style) {
  text_.append("<").append(tag);
  for (const auto& [name, value] : numbers)
    text_.append(" ").append(name).append("=\"").append(svg_number(value)) += '"';
  if (!style.empty()) text_.append(" style=\"").append(style) += '"';
}

void Svg::line(Xy from, Xy to, std::string_view style) {
  open_tag("line", {{"x1", from.x}, {"y1", from.y}, {"x2", to.x}, {"y2", to.y}}, style);
  text_ += "/>\n";
}

void Svg::circle(Xy centre, double radius, std::string_view style) {
  open_tag("circle", {{"cx", centre.x}, {"cy", centre.y}, {"r", radius}}, style);
  text_ += "/>\n";
}

void Svg::rectangle(const Frame& frame, std::string_view style) {
  open_tag("rect", {{"x", frame.left}, {"y", frame.top}, {"width", frame.width}, {"height", frame.height}},
           style);
  text_ += "/>\n";
}

void Svg::shape(std::string_view tag, const std::vector<Xy>& places, std::string_view style) {
  open_tag(tag, {}, style);
  std::vector<std::string> pairs;
  for (const Xy& place : places) {
    std::string pair = svg_number(place.x) + ',' + svg_number(place.y);
    if (pairs.empty() || pair != pairs.back()) pairs.push_back(std::move(pair));
  }
  text_ += " points=\"" + join(pairs, " ") + "\"/>\n";
}

void Svg::polyline(const std::vector<Xy>& places, std::string_view style) {
  shape("polyline", places, std::string("fill:none;").append(style));
}

void Svg::polygon(const std::vector<Xy>& places, std::string_view style) { shape("polygon", places, style); }

void Svg::text(Xy place, std::string_view words, Anchor anchor, std::string_view style, bool upward) {
  open_tag("text", {{"x", place.x}, {"y", place.y}}, style);
  if (anchor != Anchor::start)
    text_ += anchor == Anchor::middle ? R"( text-anchor="middle")" : R"( text-anchor="end")";
  if (upward) text_ += " transform=\"rotate(-90 " + svg_number(place.x) + ' ' + svg_number(place.y) + ")\"";
  text_.append(">").append(xml_text(words)).append("</text>\n");
}

void Svg::begin_group(std::string_view style) {
  open_tag("g", {}, style);
  text_ += ">\n";
}

void Svg::begin_clip(const Frame& frame) {
  const std::string id = "clip" + std::to_string(++clips_);
  text_ += "<clipPath id=\"" + id + "\">";
  rectangle(frame);
  text_ += "</clipPath><g clip-path=\"url(#" + id + ")\">\n";
}

void Svg::end_group() { text_ += "</g>\n"; }

}  // namespace support

#include "tools/fermat_weber/output/label_places.hpp"

#include <algorithm>

namespace support::weber {
namespace {

constexpr double label_height = 15, label_descent = 3;

/// No less than in the usual sans-serif fonts, in bold.
double label_width(std::string_view text) {
  double width = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_wide = byte >= 0xE0 || std::string_view("MWmw@%").find(c) != std::string_view::npos;
    width += is_wide ? 13.5 : byte >= 0xC0 || (c >= 'A' && c <= 'Z') ? 10 : byte >= 0x80 ? 0 : 8.5;
  }
  return width;
}

bool overlap(const Frame& a, const Frame& b) {
  return a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom();
}

bool is_inside(const Frame& box, const Frame& frame) {
  return box.left >= frame.left && box.right() <= frame.right() && box.top >= frame.top &&
         box.bottom() <= frame.bottom();
}

}  // namespace

std::vector<std::optional<LabelPlace>> place_labels(const std::vector<Xy>& markers, double radius,
                                                    const std::vector<std::string>& labels,
                                                    const Frame& frame) {
  std::vector<Frame> taken;
  taken.reserve(2 * markers.size());
  for (const Xy& at : markers) taken.push_back({at.x - radius, at.y - radius, 2 * radius, 2 * radius});
  std::vector<std::optional<LabelPlace>> places(markers.size());
  for (std::size_t i = 0; i < markers.size(); ++i) {
    const double width = label_width(labels[i]), gap = radius + 1;
    for (const Xy side : {Xy{1, 0}, Xy{-1, 0}, Xy{0, -1}, Xy{0, 1}}) {
      const Frame box{markers[i].x + side.x * (gap + width / 2) - width / 2,
                      markers[i].y + side.y * (gap + label_height / 2) - label_height / 2, width,
                      label_height};
      const auto hides = [&](const Frame& other) { return overlap(box, other); };
      if (!is_inside(box, frame) || std::any_of(taken.begin(), taken.end(), hides)) continue;
      taken.push_back(box);
      places[i] = {{markers[i].x + side.x * gap, box.bottom() - label_descent},
                   side.x > 0   ? Anchor::start
                   : side.x < 0 ? Anchor::end
                                : Anchor::middle};
      break;
    }
  }
  return places;
}

}  // namespace support::weber

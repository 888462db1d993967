#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace support {

/// A place in a drawing, with y downward, or a pair of data values.
struct Xy {
  double x = 0, y = 0;
};

struct Frame {
  double left = 0, top = 0, width = 0, height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
};

enum class Anchor { start, middle, end };

/// Colours that stay distinct for colour-blind readers (Okabe and Ito).
inline constexpr std::array<std::string_view, 7> palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                         "#e69f00", "#56b4e9", "#555555"};

/// A drawing on a white page. A `style` is CSS, such as "fill:none;stroke:red". Places are rounded to 0.1.
class Svg {
 public:
  Svg(double width, double height, std::string_view title);

  void line(Xy from, Xy to, std::string_view style = {});
  void circle(Xy centre, double radius, std::string_view style = {});
  void rectangle(const Frame& frame, std::string_view style = {});
  void polyline(const std::vector<Xy>& places, std::string_view style = {});
  void polygon(const std::vector<Xy>& places, std::string_view style = {});

  /// `words` stay text, whatever they hold. `upward` turns them for a vertical axis.
  void text(Xy place, std::string_view words, Anchor anchor = Anchor::start, std::string_view style = {},
            bool upward = false);

  /// Gives one style to all that is drawn until `end_group`, which keeps the file small.
  void begin_group(std::string_view style);
  /// Hides what is drawn outside `frame` until `end_group`.
  void begin_clip(const Frame& frame);
  void end_group();

  std::string finish() const { return text_ + "</svg>\n"; }

 private:
  void open_tag(std::string_view tag, std::initializer_list<std::pair<const char*, double>> numbers,
                std::string_view style);
  void shape(std::string_view tag, const std::vector<Xy>& places, std::string_view style);

  std::string text_;
  int clips_ = 0;
};

}  // namespace support

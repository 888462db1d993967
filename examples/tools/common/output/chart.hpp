#pragma once

#include <string>
#include <vector>

#include "splitvi/core/result.hpp"
#include "tools/common/output/svg.hpp"

namespace support {

struct Axis {
  std::string label;
  double low = 0, high = 1;
  bool logarithmic = false;
  bool whole = false;  ///< Has ticks at whole numbers only.
  double period = 0;   ///< If set, labels are taken modulo this, as longitudes are.
};

/// Two axes with their grid and labels, drawn at once. The labels need 60 to the left of the frame and 40
/// below it.
class Chart {
 public:
  Chart(Svg& svg, const Frame& frame, Axis x, Axis y);

  /// Where a pair of data values lies in the drawing.
  Xy place(Xy data) const;

  /// A line through data values, with a dot on each if `dots` is set.
  void curve(const std::vector<Xy>& data, std::string_view colour, bool dots = false) const;

 private:
  Svg* svg_;
  Frame frame_;
  Axis x_, y_;
};

/// A logarithmic chart of the relative residual against the iteration.
void draw_convergence(Svg& svg, const Frame& frame, const std::vector<splitvi::Progress>& history,
                      const std::string& label);

}  // namespace support

#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/read_points.hpp"

namespace point_tests {

using support::weber::PointTable;
using support::weber::ReadOptions;
using Values = std::vector<double>;
using Refusals = std::vector<std::pair<std::string, std::string>>;  ///< A text, and words of its message.

inline PointTable read(const std::string& text, const ReadOptions& options = {}) {
  auto lines = support::LineReader::from_memory(text);
  return support::weber::read_points(lines, options);
}

inline std::string notes_on(const std::string& text) { return support::join(read(text).notes, "\n"); }

}  // namespace point_tests

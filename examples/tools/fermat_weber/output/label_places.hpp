#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/common/output/svg.hpp"

namespace support::weber {

/// Where a text is anchored, on the side of its marker.
struct LabelPlace {
  Xy at;
  Anchor anchor = Anchor::start;
};

/// A place for the bold text of each label, beside its marker: inside `frame`, and clear of the other labels
/// and of all markers, which reach `radius` from their places. Nothing for a label that finds no room.
std::vector<std::optional<LabelPlace>> place_labels(const std::vector<Xy>& markers, double radius,
                                                    const std::vector<std::string>& labels,
                                                    const Frame& frame);

}  // namespace support::weber

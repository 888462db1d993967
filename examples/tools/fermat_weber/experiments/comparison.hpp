// The penalty rules side by side on the built-in instance.
#pragma once

#include <string>

#include "tools/common/output/json.hpp"

namespace support::weber {

struct Comparison {
  std::string text;
  Json json;
};

Comparison compare_rules();

}  // namespace support::weber

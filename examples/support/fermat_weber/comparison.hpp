// The penalty rules side by side on the built-in instance.
#pragma once

#include <string>

#include "support/json.hpp"

namespace support::weber {

struct Comparison {
  std::string text;
  Json json;
};

Comparison compare_rules();

}  // namespace support::weber

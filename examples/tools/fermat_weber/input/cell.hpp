// Numbers as people and spreadsheets spell them.
#pragma once

#include <optional>
#include <string_view>

namespace support::weber {

struct Spelling {
  double value = 0;
  /// The decimal mark, '.' or ',', under which the text has this value, or 0 if it has it under both.
  char mark = 0;
  /// The text is like 1,234, which under the other mark is a thousand times as much.
  bool doubtful = false;
};

/// A finite number with either decimal mark.
/// Its thousands may be set apart by the other mark, a space or an apostrophe.
std::optional<Spelling> read_number(std::string_view text);

/// Degrees, also as 33.5°S, 33°30'0"S, -33:30:00, 33-30-00S or 333000S. `hemispheres` is "ns" or "ew".
std::optional<double> read_angle(std::string_view text, std::string_view hemispheres);

/// 'n' for N or North, and likewise 's', 'e' and 'w'. Otherwise 0.
char hemisphere_named(std::string_view text);

/// NA, null, nan, inf, #REF! and the like: what stands in a column of numbers where there is no number.
bool is_placeholder(std::string_view text);

/// A number or an angle.
bool is_numeric(std::string_view text);

}  // namespace support::weber

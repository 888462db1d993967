#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace support {

/// Throws an InputError if the suffix of `path` promises a known format, and is none of `suffixes`.
/// `contents` says what would be written, such as "an SVG drawing".
void check_suffix(const std::string& path, const std::string& contents,
                  const std::vector<std::string>& suffixes);

/// Throws an InputError if one of `outputs` has the suffix of a format that no tool writes, could not be
/// written, or would replace one of `inputs` or another output. Empty paths are ignored. Call it before the
/// work whose result would be lost.
void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs);

/// Writes the file whole, or throws an InputError and leaves what was there. "-" is standard output.
void write_file(const std::string& path, std::string_view contents);

/// A CSV field that stays text: it is quoted where needed, and a spreadsheet does not run it as a formula.
std::string csv_label(std::string_view text);

}  // namespace support

// The lines of an MPS file, and their fields.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/input/line_reader.hpp"

namespace support::affine {

/// The lines that are neither blank nor comments. They are kept, since only a reading shows the file's form.
class MpsLines {
 public:
  /// In bytes. Every count then fits an `int`.
  static constexpr std::size_t longest_text = (std::size_t{1} << 31) - 1;

  explicit MpsLines(LineReader& lines);

  const std::string& name() const { return name_; }
  std::size_t size() const { return numbers_.size(); }
  std::string_view text(std::size_t k) const;
  /// In the file, from 1.
  std::size_t number(std::size_t k) const { return numbers_[k]; }

 private:
  std::string name_, text_;
  std::vector<std::size_t> starts_{0}, numbers_;
};

/// The fields that are not blank among the columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-72, or nothing if
/// there is text between them.
std::optional<std::vector<std::string_view>> fixed_fields(std::string_view line);

/// As `parse_number`, but also with Fortran's exponent: 1.5D+02.
std::optional<double> parse_mps_number(std::string_view text);

}  // namespace support::affine

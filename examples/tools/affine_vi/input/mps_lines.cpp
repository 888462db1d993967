#include "tools/affine_vi/input/mps_lines.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "tools/common/text.hpp"

namespace support::affine {

MpsLines::MpsLines(LineReader& lines) : name_(lines.name()) {
  while (const auto line = lines.next()) {
    if (trim(*line).empty() || line->starts_with('*') || trim(*line).starts_with("* ")) continue;
    if (text_.size() + line->size() > longest_text) lines.fail("the text is longer than the limit of 2 GiB");
    text_ += *line;
    starts_.push_back(text_.size());
    numbers_.push_back(lines.line_number());
  }
}

std::string_view MpsLines::text(std::size_t k) const {
  return std::string_view(text_).substr(starts_[k], starts_[k + 1] - starts_[k]);
}

std::optional<std::vector<std::string_view>> fixed_fields(std::string_view line) {
  constexpr std::array<std::pair<std::size_t, std::size_t>, 6> spans{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 72}}};
  const auto part = [&](std::size_t begin, std::size_t end) {
    return trim(line.substr(std::min(begin, line.size()), end - begin));
  };
  std::vector<std::string_view> fields;
  std::size_t gap = 0;
  for (const auto& [begin, end] : spans) {
    if (!part(std::exchange(gap, end), begin).empty()) return std::nullopt;
    if (!part(begin, end).empty()) fields.push_back(part(begin, end));
  }
  // Punched cards were numbered in the columns 73-80, but a field must not run on into them.
  if (line.size() > gap && !part(gap - 1, gap).empty()) return std::nullopt;
  return fields;
}

std::optional<double> parse_mps_number(std::string_view text) {
  const std::size_t letter = text.find_first_of("dD");
  if (letter == std::string_view::npos) return parse_number(text);
  return parse_number(std::string(text).replace(letter, 1, 1, 'e'));
}

}  // namespace support::affine

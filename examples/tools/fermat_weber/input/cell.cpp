#include "tools/fermat_weber/input/cell.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string replaced(std::string_view text, std::initializer_list<std::string_view> pieces,
                     std::string_view by) {
  std::string result;
  while (!text.empty()) {
    const auto* piece =
        std::find_if(pieces.begin(), pieces.end(), [&](auto p) { return text.starts_with(p); });
    result += piece == pieces.end() ? text.substr(0, 1) : by;
    text.remove_prefix(piece == pieces.end() ? 1 : piece->size());
  }
  return result;
}

/// Groups of three as in 1,234,567, or of two before the last as in the Indian 12,34,567.
bool is_grouped(std::string_view whole, char separator) {
  const auto groups = split(whole, separator);
  const std::size_t middle = groups.size() > 2 && separator == ',' && groups[1].size() == 2 ? 2 : 3;
  if (groups[0].empty() || groups[0].size() > middle || groups[0][0] == '0') return false;
  return groups.back().size() == 3 && std::all_of(groups.begin() + 1, groups.end() - 1,
                                                  [&](auto group) { return group.size() == middle; });
}

std::optional<double> read_with_mark(std::string text, char mark) {
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const std::size_t end = std::min(text.find_first_of(mark == '.' ? ".eE" : ",eE"), text.size());
  const std::size_t separator = text.find_first_of(mark == '.' ? ", '" : ". '");
  if (text.ends_with(',')) return std::nullopt;
  if (separator != std::string::npos) {
    if (separator >= end || !is_grouped(std::string_view(text).substr(start, end - start), text[separator])) {
      return std::nullopt;
    }
    const auto whole_end = text.begin() + static_cast<std::ptrdiff_t>(end);
    text.erase(std::remove(text.begin(), whole_end, char{text[separator]}), whole_end);
  }
  std::replace(text.begin(), text.end(), mark, '.');
  const auto value = parse_number(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<Spelling> read_decorated(std::string_view raw) {
  if (raw.size() > 2000 || std::none_of(raw.begin(), raw.end(), is_digit)) return std::nullopt;
  // A spreadsheet keeps a number as text in the forms ="1.5" and '1.5.
  if (raw.size() > 3 && raw.starts_with("=\"") && raw.ends_with('"')) raw = raw.substr(2, raw.size() - 3);
  if (raw.starts_with('\'')) raw = raw.substr(1, raw.size() - (raw.ends_with('\'') ? 2 : 1));
  std::string text(raw);
  if (std::any_of(raw.begin(), raw.end(), [](char c) { return (c & 0x80) != 0; })) {
    text = replaced(text, {"\u2212", "\u2013"}, "-");
    text = replaced(replaced(text, {"\u00A0", "\u202F", "\u2009"}, " "), {"\u2019"}, "'");
  }
  const auto with_point = read_with_mark(text, '.'), with_comma = read_with_mark(text, ',');
  if (!with_point && !with_comma) return std::nullopt;
  if (!with_comma) return Spelling{*with_point, '.'};
  if (!with_point) return Spelling{*with_comma, ','};
  if (*with_point == *with_comma) return Spelling{*with_point};
  return text.find('.') != std::string::npos ? Spelling{*with_point, '.', true}
                                             : Spelling{*with_comma, ',', true};
}

/// Degrees, minutes and seconds with spaces between them.
std::optional<double> read_sexagesimal(std::string_view text) {
  auto parts = words(text);
  // Too long for degrees alone, so DDMMSS or DDDMMSS.
  if (const std::size_t digits = parts.size() == 1 ? std::min(parts[0].find('.'), parts[0].size()) : 0;
      digits == 6 || digits == 7)
    parts = {parts[0].substr(0, digits - 4), parts[0].substr(digits - 4, 2), parts[0].substr(digits - 2)};
  if (parts.empty() || parts.size() > 3) return std::nullopt;
  double degrees = 0, unit = 1;
  for (std::size_t i = 0; i < parts.size(); ++i, unit *= 60) {
    const auto part = parse_number(replaced(parts[i], {","}, "."));
    if (!part || !is_digit(parts[i][0]) || (i > 0 && *part >= 60)) return std::nullopt;
    if (i + 1 < parts.size() && *part != std::floor(*part)) return std::nullopt;
    degrees += *part / unit;
  }
  return degrees;
}

}  // namespace

std::optional<Spelling> read_number(std::string_view text) {
  const std::size_t point = text.find('.');
  const bool may_be_doubtful = point <= 4 && point + 4 == text.size();
  if (const auto value = may_be_doubtful ? std::nullopt : parse_number(text);
      value && std::isfinite(*value)) {
    return Spelling{*value, point != std::string_view::npos ? '.' : '\0'};
  }
  return read_decorated(text);
}

std::optional<double> read_angle(std::string_view text, std::string_view hemispheres) {
  // No angle has thousands, so a lone mark is a decimal one.
  if (const auto number = read_number(text)) return number->value;
  if (text.size() > 100) return std::nullopt;
  const std::string spaced =
      replaced(lower_case(text), {"°", "º", "deg", ":", "'", "′", "’", "\"", "″", "”"}, " ");
  const std::string signed_text = replaced(spaced, {"\u2212"}, "-");
  std::string_view rest = trim(signed_text);
  if (rest.empty()) return std::nullopt;
  bool negative = rest.front() == '-' || rest.front() == hemispheres[1];
  bool lettered = false;
  if (negative || rest.front() == hemispheres[0] || rest.front() == '+') {
    rest.remove_prefix(1);
  } else if (hemispheres.find(rest.back()) != std::string_view::npos) {
    negative = rest.back() == hemispheres[1];
    lettered = true;
    rest.remove_suffix(1);
  }
  // Without its letter, 33-10-05 may be a date.
  const auto degrees = read_sexagesimal(replaced(rest, {"-"}, lettered ? " " : "-"));
  return degrees && negative ? std::optional(-*degrees) : degrees;
}

char hemisphere_named(std::string_view text) {
  const std::string word = lower_case(text.substr(0, 6));
  for (const std::string_view name : {"north", "south", "east", "west"}) {
    if (word == name || word == name.substr(0, 1)) return name[0];
  }
  return 0;
}

bool is_placeholder(std::string_view text) {
  static constexpr std::array<std::string_view, 19> placeholders{
      "na", "n/a", "nan",  "-nan",  "null",    "none",    "inf",    "-inf",  "+inf",  "infinity",
      "-",  "?",   "#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!"};
  return text.size() <= 8 && std::count(placeholders.begin(), placeholders.end(), lower_case(text)) > 0;
}

bool is_numeric(std::string_view text) {
  if (read_number(text)) return true;
  return text.find("°") != std::string_view::npos && (read_angle(text, "ns") || read_angle(text, "ew"));
}

}  // namespace support::weber

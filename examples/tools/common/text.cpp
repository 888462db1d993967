#include "tools/common/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace support {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

/// from_chars takes no plus sign.
std::string_view without_plus(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  return text;
}

std::string padding(std::string_view text, std::size_t width) {
  const auto characters = static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
  return std::string(width - std::min(width, characters), ' ');
}

}  // namespace

std::string_view trim(std::string_view text) {
  for (;;) {
    if (text.starts_with(' ') || text.starts_with('\t')) {
      text.remove_prefix(1);
    } else if (text.ends_with(' ') || text.ends_with('\t')) {
      text.remove_suffix(1);
    } else if (text.starts_with(no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else if (text.ends_with(no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      return text;
    }
  }
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (;;) {
    const std::size_t end = text.find(separator);
    pieces.push_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  for (std::size_t start = 0; (start = text.find_first_not_of(" \t", start)) != std::string_view::npos;) {
    found.push_back(text.substr(start, text.find_first_of(" \t", start) - start));
    start += found.back().size();
  }
  return found;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) text.append(i == 0 ? "" : separator).append(parts[i]);
  return text;
}

std::string printable(std::string_view text, std::size_t most) {
  std::string shown;
  std::size_t characters = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (starts_character(c) && ++characters > most) return shown + "...";
    if (byte >= 0x80 && byte < 0xA0 && shown.ends_with('\xC2')) {  // U+0080 to U+009F are controls too
      shown.back() = ' ';
    } else {
      shown += byte < 0x20 || byte == 0x7F ? ' ' : c;
    }
  }
  return shown;
}

std::string quote(std::string_view text) { return std::string("'").append(printable(text)).append("'"); }

std::optional<double> parse_number(std::string_view text) {
  text = without_plus(text);
  const char* last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), last, value);
  if (error == std::errc::invalid_argument || end != last || std::isnan(value)) return std::nullopt;
  const bool overflows = std::isinf(value) && text.find_first_of("iI") == std::string_view::npos;
  if (overflows) return std::nullopt;
  return value;
}

std::optional<long long> parse_integer(std::string_view text) {
  text = without_plus(text);
  const char* last = text.data() + text.size();
  long long value = 0;
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc{} || end != last) return std::nullopt;
  return value;
}

std::string format_number(double value) {
  std::array<char, 32> text{};
  const bool plain = std::abs(value) >= 1e-4 && std::abs(value) < 1e15;
  char* const first = text.data();
  char* const last = first + text.size();
  return {first, plain ? std::to_chars(first, last, value, std::chars_format::fixed).ptr
                       : std::to_chars(first, last, value).ptr};
}

std::string format_number(double value, int digits) {
  std::array<char, 32> text{};
  char* const first = text.data();
  return {
      first,
      std::to_chars(first, first + text.size(), value, std::chars_format::general, std::min(digits, 17)).ptr};
}

std::string align_left(std::string_view text, std::size_t width) {
  return std::string(text) + padding(text, width);
}

std::string align_right(std::string_view text, std::size_t width) {
  return padding(text, width).append(text);
}

std::string count_of(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace support

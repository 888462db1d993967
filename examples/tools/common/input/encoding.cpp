#include "tools/common/input/encoding.hpp"

#include <array>

namespace support {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

char32_t byte_at(std::string_view text, std::size_t i) { return static_cast<unsigned char>(text[i]); }

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

/// The bytes after the first in the UTF-8 form of a character.
unsigned trailing_bytes(char32_t code) { return code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3; }

void append_character(char32_t code, std::string& utf8) {
  constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
  unsigned left = trailing_bytes(code);
  utf8 += static_cast<char>(leads[left] | code >> (6 * left));
  while (left-- > 0) utf8 += static_cast<char>(0x80 | (code >> (6 * left) & 0x3F));
}

}  // namespace

Encoding detect_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE")) return Encoding::utf16_little;
  if (start.starts_with("\xFE\xFF")) return Encoding::utf16_big;
  // Digits and separators have a zero in one of their two bytes.
  start = start.substr(0, 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (4 * zeros[1] > start.size() && 8 * zeros[0] < zeros[1]) return Encoding::utf16_little;
  if (4 * zeros[0] > start.size() && 8 * zeros[1] < zeros[0]) return Encoding::utf16_big;
  return Encoding::bytes;
}

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    char32_t code = byte_at(text, i++);
    if (code < 0x80) continue;
    const unsigned trailing = code < 0xE0 ? 1 : code < 0xF0 ? 2 : 3;
    if (code < 0xC0 || code > 0xF4 || i + trailing > text.size()) return false;
    code &= 0x3FU >> trailing;
    for (const std::size_t end = i + trailing; i < end; ++i) {
      if ((byte_at(text, i) & 0xC0) != 0x80) return false;
      code = code << 6 | (byte_at(text, i) & 0x3F);
    }
    if (trailing_bytes(code) != trailing || is_surrogate(code) || code > 0x10FFFF) return false;
  }
  return true;
}

void append_windows_1252(std::string_view text, std::string& utf8) {
  // The characters 0x80 to 0x9F. The others are those of Unicode.
  constexpr std::u32string_view high = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(high.size() == 32);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char32_t byte = byte_at(text, i);
    append_character(byte >= 0x80 && byte < 0xA0 ? high[byte - 0x80] : byte, utf8);
  }
}

std::size_t append_utf16(std::string_view text, Encoding encoding, std::string& utf8) {
  const std::size_t high = encoding == Encoding::utf16_little ? 1 : 0;
  const auto unit = [&](std::size_t i) -> char32_t {
    return byte_at(text, i + high) << 8 | byte_at(text, i + 1 - high);
  };
  std::size_t used = 0;
  for (; used + 2 <= text.size(); used += 2) {
    char32_t code = unit(used);
    if ((code & 0xFC00) == 0xD800) {
      if (used + 4 > text.size()) break;
      if ((unit(used + 2) & 0xFC00) == 0xDC00) {
        used += 2;
        code = 0x10000 + ((code & 0x3FF) << 10 | (unit(used) & 0x3FF));
      }
    }
    append_character(is_surrogate(code) ? replacement_character : code, utf8);
  }
  return used;
}

}  // namespace support

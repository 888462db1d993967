#pragma once

#include <string>
#include <string_view>

namespace support {

enum class Encoding { bytes, utf16_little, utf16_big };

/// The encoding of a file, from its first bytes. A UTF-16 file needs no byte-order mark.
Encoding detect_encoding(std::string_view start);

bool is_utf8(std::string_view text);

/// Appends the UTF-8 form of Windows-1252 text.
void append_windows_1252(std::string_view text, std::string& utf8);

/// Appends the UTF-8 form of the whole characters in UTF-16 text, and returns the bytes that they took.
std::size_t append_utf16(std::string_view text, Encoding encoding, std::string& utf8);

}  // namespace support

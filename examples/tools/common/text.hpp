// Words and numbers, to and from UTF-8 text. Nothing here depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace support {

/// Without the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

/// With the ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// The pieces between separators, trimmed. Empty pieces are kept.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The runs of characters between spaces and tabs.
std::vector<std::string_view> words(std::string_view text);

std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// With control characters replaced by spaces and cut to `most` characters, so that it is safe to print.
std::string printable(std::string_view text, std::size_t most = 60);

/// The same in single quotes, for a message.
std::string quote(std::string_view text);

/// The whole of `text` as a number, correctly rounded. It takes a sign, a point, an exponent, "inf" and
/// "infinity", but neither "nan" nor a number that overflows. One that underflows is zero.
std::optional<double> parse_number(std::string_view text);

std::optional<long long> parse_integer(std::string_view text);

/// The shortest text that reads back as the same number.
std::string format_number(double value);

/// As printf's %g.
std::string format_number(double value, int digits);

/// Padded with spaces to `width` characters.
std::string align_left(std::string_view text, std::size_t width);
std::string align_right(std::string_view text, std::size_t width);

/// "1 row", "2 rows".
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace support

// Formats that no tool reads. Each function throws an InputError that names the format of a file that starts
// with `start`, and says how to convert it, or else does nothing.
#pragma once

#include <string>
#include <string_view>

namespace support {

void refuse_binary_format(const std::string& file, std::string_view start);

/// KML, GPX and other XML, and HTML.
void refuse_markup(const std::string& file, std::string_view start);

}  // namespace support

#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace support {

/// A fault in what the user gave a tool. It ends the tool with exit code 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// "FILE: CAUSE".
  InputError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}

  /// "FILE: line N: CAUSE".
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : InputError(file, "line " + std::to_string(line) + ": " + cause) {}
};

}  // namespace support

// The numbers in a file. Each function throws an InputError that names the field and its line.
#pragma once

#include <string>
#include <string_view>

#include "splitvi/models/traffic/network.hpp"
#include "tools/common/input_error.hpp"

namespace support::traffic {

namespace model = splitvi::traffic;

struct Position {
  const std::string& file;
  std::size_t line;

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file, line, cause); }
};

double finite_number(const Position& at, std::string_view name, std::string_view text);

/// Finite and at least 0.
double amount(const Position& at, std::string_view name, std::string_view text);

model::Node whole_number(const Position& at, std::string_view name, std::string_view text);

}  // namespace support::traffic

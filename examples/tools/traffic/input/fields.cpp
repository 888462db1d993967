#include "tools/traffic/input/fields.hpp"

#include <cmath>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

[[noreturn]] void reject_field(const Position& at, std::string_view name, std::string_view text,
                               const std::string& allowed) {
  const bool has_comma = text.find(',') != std::string_view::npos;
  at.fail(std::string(name) + " is " + (text.empty() ? "empty" : quote(text)) + ", but must be " + allowed +
          (has_comma ? ". Write numbers with a decimal point, and no thousands separator" : ""));
}

}  // namespace

double finite_number(const Position& at, std::string_view name, std::string_view text) {
  const std::optional<double> value = parse_number(text);
  if (!value || !std::isfinite(*value)) reject_field(at, name, text, "a finite number");
  return *value;
}

double amount(const Position& at, std::string_view name, std::string_view text) {
  const double value = finite_number(at, name, text);
  if (value < 0) reject_field(at, name, text, "at least 0");
  return value;
}

model::Node whole_number(const Position& at, std::string_view name, std::string_view text) {
  if (const auto value = parse_integer(text)) return *value;
  const std::optional<double> value = parse_number(text);
  if (!value || !(std::abs(*value) < 0x1p53) || *value != std::floor(*value)) {
    reject_field(at, name, text, "a whole number");
  }
  return static_cast<model::Node>(*value);
}

}  // namespace support::traffic

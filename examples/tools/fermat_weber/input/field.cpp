#include "tools/fermat_weber/input/field.hpp"

#include <cmath>
#include <numbers>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/place_cell.hpp"

namespace support::weber {
namespace {

std::string_view hemispheres_of(const Field& field) {
  return field.quantity == Quantity::latitude ? "ns" : "ew";
}

/// Narrows `text` to the field's part of it.
std::optional<CellFault> take_part(const Field& field, std::string_view& text) {
  const PlaceCell place = split_place(text);
  if (place.dimension == 0) return CellFault{field.column, text, "is not a single point"};
  if (field.parts > 0 && place.dimension != field.parts) {
    return CellFault{field.column, text,
                     "does not have " + count_of(field.parts, "coordinate") + ", as most points do"};
  }
  text = place.parts[*field.part];
  return std::nullopt;
}

/// An empty cell of seconds is 0. The sign of the degrees, even of −0, is that of the whole angle.
std::optional<CellFault> add_sixtieths(const Field& field, const Row& row, double& degrees) {
  if (degrees != std::floor(degrees))
    return CellFault{field.column, row.cell(field.column),
                     "has decimals, although its minutes have a column"};
  double unit = 1;
  for (const auto& column : {field.minutes, field.seconds}) {
    if (!column || (column == field.seconds && row.cell(*column).empty())) break;
    const auto count = read_angle(row.cell(*column), "  ");
    const bool is_signed = count && *count < 0 && !std::signbit(degrees);
    if (!count || is_signed || std::abs(*count) > 60)
      return CellFault{*column, row.cell(*column), "is not a number from 0 to 60"};
    degrees += std::copysign(*count / (unit *= 60), degrees);
  }
  return std::nullopt;
}

std::optional<CellFault> add_hemisphere(const Field& field, const Row& row, double& degrees) {
  const std::string_view text = row.cell(*field.hemisphere), letters = hemispheres_of(field);
  const char letter = hemisphere_named(text);
  if (letter != letters[0] && letter != letters[1])
    return CellFault{*field.hemisphere, text, letters == "ns" ? "is neither N nor S" : "is neither E nor W"};
  if (letter == letters[0] && degrees < 0)
    return CellFault{*field.hemisphere, text, "contradicts the minus sign of its angle"};
  if (letter == letters[1]) degrees = -std::abs(degrees);
  return std::nullopt;
}

}  // namespace

std::optional<CellFault> Field::read(const Row& row, Spelling& number) const {
  std::string_view text = row.cell(column);
  if (text.empty()) return CellFault{column, text, "is empty"};
  if (auto fault = part ? take_part(*this, text) : std::nullopt) return fault;
  auto spelling = read_number(text);
  const bool has_own_hemisphere = !spelling && text.find_first_of("NSEWnsw") != std::string_view::npos;
  if (!spelling && is_angle()) {
    if (const auto angle = read_angle(text, hemispheres_of(*this))) spelling = {*angle};
  }
  if (!spelling) return CellFault{column, text, "is not a finite number"};
  // Neither an angle nor a part of a place has thousands.
  number = {spelling->value, part ? '\0' : spelling->mark, spelling->doubtful && !part && !is_angle()};
  if (auto fault = minutes ? add_sixtieths(*this, row, number.value) : std::nullopt) return fault;
  if (radians) number.value = number.value / std::numbers::pi * 180;
  if (negated && !has_own_hemisphere) number.value = -number.value;
  return hemisphere ? add_hemisphere(*this, row, number.value) : std::nullopt;
}

}  // namespace support::weber

#include "tools/fermat_weber/input/column.hpp"

#include <algorithm>
#include <cmath>
#include <concepts>

#include "tools/fermat_weber/input/cell.hpp"

namespace support::weber {
namespace {

using Cells = std::vector<std::string_view>;

void profile_numbers(const Cells& cells, std::size_t rows, Column& column) {
  std::size_t numeric = 0, numbers = 0, whole = 0, in_step = 0;
  bool integers = false, doubtful_points = false, sure_points = false;
  double origin = 0, least = 0, greatest = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto number = read_number(cells[i]);
    numeric += number || is_placeholder(cells[i]) || is_numeric(cells[i]) ? 1 : 0;
    if (!number) continue;
    if (numbers++ == 0) origin = number->value;
    least = std::min(least, number->value);
    greatest = std::max(greatest, number->value);
    whole += number->value == std::floor(number->value) ? 1 : 0;
    if (number->mark == 0 && number->value == origin + static_cast<double>(i)) ++in_step;
    if (number->mark == 0) integers = true;
    if (number->mark == '.') (number->doubtful ? doubtful_points : sure_points) = true;
    if (number->mark == ',' && !number->doubtful) column.decimal_commas = true;
  }
  column.may_group_by_points = integers && doubtful_points && !sure_points;
  column.numeric = numeric > 0 && 4 * numeric >= cells.size();
  column.whole = 2 * whole > numbers;
  column.negative = least < 0 && greatest == 0;
  column.counts_rows = in_step == rows;
}

double size_in_degrees(std::string_view part) {
  const auto angle = read_angle(part, "ns");
  return std::abs(angle ? *angle : read_angle(part, "ew").value_or(HUGE_VAL));
}

PlaceProfile profile_places(const Cells& cells) {
  PlaceProfile found;
  std::size_t filled = 0, places = 0, plain = 0, points = 0, solid = 0;
  std::array<std::size_t, 2> latitude_at{};
  for (const std::string_view cell : cells) {
    filled += is_placeholder(cell) ? 0 : 1;
    const PlaceCell place = read_number(cell) ? PlaceCell{} : split_place(cell);
    if (place.form == PlaceForm::none) continue;
    ++places;
    plain += is_plainly_place(cell) ? 1 : 0;
    if (points == 0) found = {.form = place.form, .srid = place.srid};
    if (place.form == PlaceForm::shape) continue;
    ++points;
    solid += place.dimension == 3 ? 1 : 0;
    for (const std::size_t k : {0U, 1U})
      latitude_at[k] +=
          size_in_degrees(place.parts[k]) <= 90 && size_in_degrees(place.parts[1 - k]) <= 180 ? 1 : 0;
  }
  if (2 * places <= filled) return {};
  found.dimension = 2 * solid > points ? 3 : 2;
  found.plain = 2 * plain > places;
  found.fits_degrees = 2 * std::max(latitude_at[0], latitude_at[1]) > points;
  return found;
}

template <std::predicate<std::string_view> Test>
bool are_many(const Cells& cells, const Test& test) {
  return !cells.empty() && 2 * std::count_if(cells.begin(), cells.end(), test) >= std::ssize(cells);
}

bool holds_hemispheres(const Cells& cells, std::string_view letters) {
  return are_many(cells,
                  [&](auto cell) { return letters.find(hemisphere_named(cell)) != std::string_view::npos; });
}

}  // namespace

Column profile(SampleRows rows, std::size_t j) {
  Cells cells;
  for (const SampleRow& row : rows) {
    if (j < row.cells.size() && !row.cells[j].empty()) cells.emplace_back(row.cells[j]);
  }
  Column column;
  profile_numbers(cells, rows.size(), column);
  column.places = profile_places(cells);
  if (column.places.form != PlaceForm::none) column.numeric = false;
  column.angles = column.numeric || are_many(cells, [](auto cell) { return size_in_degrees(cell) <= 360; });
  column.north_south = holds_hemispheres(cells, "ns");
  column.east_west = holds_hemispheres(cells, "ew");
  return column;
}

}  // namespace support::weber

#include "tools/fermat_weber/input/angle_columns.hpp"

#include <algorithm>
#include <set>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

/// Keeps the columns that pass, unless none does.
template <std::predicate<std::size_t> Test>
void prefer(std::vector<std::size_t>& columns, const Test& test) {
  std::vector<std::size_t> passed;
  std::copy_if(columns.begin(), columns.end(), std::back_inserter(passed), test);
  if (!passed.empty()) columns = std::move(passed);
}

Meaning meaning_of(const Field& field) {
  return field.quantity == Quantity::latitude ? Meaning::latitude : Meaning::longitude;
}

}  // namespace

AngleColumns::AngleColumns(const Layout& layout, const std::vector<bool>& taken)
    : columns_(layout.columns), taken_(taken) {
  std::set<std::pair<Meaning, std::string>> prefixes;
  std::set<std::pair<Meaning, std::string>> spellings;
  for (const Column& column : columns_) {
    names_.push_back(column.places.plain ? AngleName{} : read_angle_name(column.name));
    prefixes.emplace(names_.back().meaning, names_.back().prefix);
    spellings.emplace(names_.back().meaning, names_.back().rest);
  }
  // INTPTLAT counts beside INTPTLONG, but "flat" does not beside "colon".
  for (AngleName& name : names_) {
    const Meaning other = name.meaning == Meaning::latitude ? Meaning::longitude : Meaning::latitude;
    name.has_twin = spellings.contains({other, name.rest});
    if (name.is_embedded && !prefixes.contains({other, name.prefix})) name = {};
  }
}

bool AngleColumns::is_sure(std::size_t column) const {
  const ColumnName name = interpret_name(columns_[column].name);
  return names_[column].is_spelled_out || (name.exact && name.meaning == names_[column].meaning);
}

std::vector<std::size_t> AngleColumns::candidates(Meaning wanted) const {
  std::vector<std::size_t> found;
  for (std::size_t j = 0; j < names_.size(); ++j) {
    if (taken_[j] || names_[j].meaning != wanted || columns_[j].north_south || columns_[j].east_west)
      continue;
    if (columns_[j].angles || names_[j].has_twin || is_sure(j)) found.push_back(j);
  }
  constexpr std::size_t most_compared = 32;  // the search for the parts of an angle is quadratic
  std::vector<std::size_t> parts, in_parts;
  for (const std::size_t j : found) {
    const bool may_have_parts = found.size() <= most_compared && names_[j].part == AnglePart::degrees;
    const auto minutes = may_have_parts ? sixtieths(j, AnglePart::minutes, j + 1) : std::nullopt;
    if (!minutes) continue;
    in_parts.push_back(j);
    parts.insert(parts.end(), {*minutes, sixtieths(j, AnglePart::seconds, *minutes + 1).value_or(*minutes)});
  }
  prefer(found, [&](std::size_t j) { return std::count(parts.begin(), parts.end(), j) == 0; });
  prefer(found, [&](std::size_t j) {
    const ColumnName name = interpret_name(columns_[j].name);
    return name.exact && name.meaning == wanted && names_[j].part == AnglePart::degrees;
  });
  prefer(found, [&](std::size_t j) { return columns_[j].numeric; });
  // Some tables give an angle in parts, and again with decimals.
  prefer(found, [&](std::size_t j) { return std::count(in_parts.begin(), in_parts.end(), j) == 0; });
  return found;
}

/// The column of minutes or seconds that is named after the degrees, or that is `next` and has a bare name.
/// Beside degrees with decimals, "lat_min" is a minimum or a repetition.
std::optional<std::size_t> AngleColumns::sixtieths(std::size_t degrees, AnglePart part,
                                                   std::size_t next) const {
  const AngleName& own = names_[degrees];
  if (!columns_[degrees].whole) return std::nullopt;
  std::optional<std::size_t> found;
  for (std::size_t j = 0; j < names_.size(); ++j) {
    const bool is_kin = own.meaning != Meaning::unknown && names_[j].meaning == own.meaning;
    if (is_kin && names_[j].rest == own.rest + "max") return std::nullopt;
    const bool fits = is_kin ? names_[j].part == part && names_[j].rest == own.rest
                             : j == next && part_named(lower_case(columns_[j].name)) == part;
    if (fits && j != degrees && !taken_[j] && !found) found = j;
  }
  return found;
}

bool AngleColumns::holds_hemispheres(std::size_t column, const Field& field) const {
  return field.quantity == Quantity::latitude ? columns_[column].north_south : columns_[column].east_west;
}

/// "lat_dir" or "NS", or "hemisphere" if its letters fit.
std::optional<std::size_t> AngleColumns::named_hemisphere(const Field& field) const {
  std::optional<std::size_t> found;
  for (std::size_t j = 0; j < names_.size(); ++j) {
    if (taken_[j] || j == field.column || columns_[j].numeric) continue;
    const AngleName& name = names_[j];
    const bool is_kin = name.meaning == meaning_of(field) && name.part == AnglePart::hemisphere;
    if (is_kin && name.rest == names_[field.column].rest) return j;
    const bool fits =
        holds_hemispheres(j, field) && (is_kin ? name.rest.empty() : names_hemisphere(columns_[j].name));
    if (fits && (!found || *found < field.column)) found = j;
  }
  return found;
}

std::optional<std::size_t> AngleColumns::adjacent_hemisphere(const Field& field) const {
  const std::size_t next = field.seconds.value_or(field.minutes.value_or(field.column)) + 1;
  return next < columns_.size() && !taken_[next] && holds_hemispheres(next, field) ? std::optional(next)
                                                                                   : std::nullopt;
}

/// In "lat_s, lon_s" the letter is no hemisphere, and in "south_lat, north_lat" the word is a side of a box.
bool AngleColumns::counts_backward(const Field& field, const Field& other) const {
  const AngleName& own = names_[field.column];
  const bool is_latitude = field.quantity == Quantity::latitude;
  const auto is_opposite = [&](const AngleName& name) {
    return name.meaning == own.meaning && name.hemisphere == (is_latitude ? 'n' : 'e');
  };
  return own.hemisphere == (is_latitude ? 's' : 'w') && own.hemisphere != names_[other.column].hemisphere &&
         std::none_of(names_.begin(), names_.end(), is_opposite);
}

std::array<Field, 2> AngleColumns::fields(std::size_t latitude, std::size_t longitude,
                                          std::vector<std::string>& notes) const {
  std::array<Field, 2> angles{Field{latitude, Quantity::latitude}, Field{longitude, Quantity::longitude}};
  for (Field& field : angles) {
    field.minutes = sixtieths(field.column, AnglePart::minutes, field.column + 1);
    if (field.minutes) field.seconds = sixtieths(field.column, AnglePart::seconds, *field.minutes + 1);
    field.hemisphere = named_hemisphere(field);
  }
  // One column of letters may be a heading, but not one after each angle.
  const bool adjacent = adjacent_hemisphere(angles[0]) && adjacent_hemisphere(angles[1]);
  for (Field& field : angles) {
    if (adjacent) field.hemisphere = adjacent_hemisphere(field);
    field.radians = names_[field.column].rest.ends_with("radians") || names_[field.column].rest == "rad";
    const bool is_latitude = field.quantity == Quantity::latitude;
    if (field.hemisphere || !counts_backward(field, angles[is_latitude ? 1 : 0])) continue;
    field.negated = !columns_[field.column].negative;
    notes.push_back(quote(columns_[field.column].name) + " is read as degrees " +
                    (is_latitude ? "south" : "west") +
                    (field.negated ? ", so its sign is turned" : ", and is negative already"));
  }
  return angles;
}

}  // namespace support::weber

#include "tools/fermat_weber/input/place_cell.hpp"

#include <algorithm>
#include <string>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/cell.hpp"

namespace support::weber {
namespace {

bool is_place_part(std::string_view text) {
  return parse_number(text) || read_angle(text, "ns") || read_angle(text, "ew");
}

/// TYPE [Z|M|ZM] (...). A MULTIPOINT of one point is that point. A measure is no coordinate.
PlaceCell split_well_known_text(std::string_view text) {
  PlaceCell place;
  if (const std::size_t end = text.substr(0, 16).find(';'); end > 5 && end < 16) {
    if (lower_case(text.substr(0, 5)) != "srid=") return {};
    place.srid = parse_integer(text.substr(5, end - 5));
    text = trim(text.substr(end + 1));
  }
  const std::size_t open = text.substr(0, 32).find('(');
  if (open == std::string_view::npos || !text.ends_with(')')) return {};
  std::string type = lower_case(trim(text.substr(0, open)));
  const bool measured = type.ends_with('m');
  type.erase(type.find_last_not_of(" zm") + 1);
  const std::size_t first = text.find_first_not_of("( ", open);
  if (!is_geometry_type(type) ||
      std::string_view("0123456789+-.").find(text[first]) == std::string_view::npos) {
    return type == "geometrycollection" ? PlaceCell{PlaceForm::shape} : PlaceCell{};
  }
  place.form = PlaceForm::shape;
  const std::string_view inside = text.substr(first, text.find_last_not_of(") ") + 1 - first);
  const bool has_commas = inside.find(',') != std::string_view::npos;
  if (type != "point" && (type != "multipoint" || has_commas || inside == "...")) return place;
  const auto numbers = has_commas ? split(inside, ',') : words(inside);
  const std::size_t dimension = numbers.size() - (measured || numbers.size() == 4 ? 1 : 0);
  if (dimension < 2 || dimension > 3 || !std::all_of(numbers.begin(), numbers.end(), parse_number)) return {};
  place.form = PlaceForm::point;
  place.dimension = dimension;
  std::copy_n(numbers.begin(), dimension, place.parts.begin());
  return place;
}

PlaceCell split_pair(std::string_view text) {
  PlaceCell place{.form = PlaceForm::pair, .dimension = 2};
  if (text.starts_with('[') && text.ends_with(']')) {
    place.form = PlaceForm::list;
    text = text.substr(1, text.size() - 2);
  } else if (const std::size_t open = text.rfind('(');
             open != std::string_view::npos && text.ends_with(')')) {
    text = text.substr(open + 1, text.size() - open - 2);
  }
  constexpr std::size_t longest_pair = 100;
  text = trim(text);
  if (text.size() > longest_pair) return {};
  // The first separator that stands exactly once. With decimal commas, that is not the bare comma.
  for (const std::string_view separator : {";", ", ", ",", "N ", "S ", " "}) {
    const std::size_t at = text.find(separator);
    if (at == std::string_view::npos || at != text.rfind(separator)) continue;
    const bool is_hemisphere = separator[0] == 'N' || separator[0] == 'S';
    place.parts = {trim(text.substr(0, at + (is_hemisphere ? 1 : 0))), trim(text.substr(at + 1))};
    if (is_place_part(place.parts[0]) && is_place_part(place.parts[1])) return place;
  }
  return {};
}

}  // namespace

bool is_geometry_type(std::string_view type) {
  constexpr std::array<std::string_view, 7> types{
      "point",           "linestring",   "polygon",           "multipoint",
      "multilinestring", "multipolygon", "geometrycollection"};
  return std::find(types.begin(), types.end(), type) != types.end();
}

PlaceCell split_place(std::string_view text) {
  if (!text.ends_with(')') && text.find_first_of("0123456789") > 4) return {};  // as most words are
  const PlaceCell geometry = split_well_known_text(text);
  return geometry.form != PlaceForm::none ? geometry : split_pair(text);
}

bool is_plainly_place(std::string_view text) {
  const PlaceCell place = split_place(text);
  if (place.form != PlaceForm::pair) return place.form != PlaceForm::none;
  const auto is_precise = [](std::string_view part) {
    return part.find_first_of(".,") != std::string_view::npos || part.find("°") != std::string_view::npos;
  };
  return text.starts_with('(') || (is_precise(place.parts[0]) && is_precise(place.parts[1]));
}

bool is_geographic_system(long long srid) {
  // WGS 84, and the usual datums of America, Europe, Asia and Oceania.
  constexpr std::array codes{4326, 4979, 4267, 4269, 4617, 6318, 4674, 4230, 4258, 4171,
                             4277, 4314, 4490, 4612, 6668, 4283, 7844, 4167, 4148};
  return std::find(codes.begin(), codes.end(), srid) != codes.end();
}

}  // namespace support::weber

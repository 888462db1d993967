#include "tools/fermat_weber/input/geonames.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

constexpr std::string_view place_columns =
    "geonameid name asciiname alternatenames latitude longitude feature_class feature_code country_code cc2 "
    "admin1_code admin2_code admin3_code admin4_code population elevation dem timezone modification_date";
constexpr std::string_view postal_columns =
    "country_code postal_code place_name admin_name1 admin_code1 admin_name2 admin_code2 admin_name3 "
    "admin_code3 latitude longitude accuracy";

bool has_angles_at(const std::vector<std::string_view>& cells, std::size_t column) {
  const auto latitude = parse_number(cells[column]), longitude = parse_number(cells[column + 1]);
  return latitude && longitude && std::abs(*latitude) <= 90 && std::abs(*longitude) <= 180;
}

bool is_capitals(std::string_view cell, std::size_t count) {
  return cell.size() == count &&
         std::all_of(cell.begin(), cell.end(), [](char c) { return c >= 'A' && c <= 'Z'; });
}

/// The columns of the dump that a line may be from.
std::string_view dump_of(std::string_view line) {
  const auto cells = split(line, '\t');
  if (cells.size() == 19 && parse_integer(cells[0]) && has_angles_at(cells, 4) && is_capitals(cells[6], 1))
    return place_columns;
  if (cells.size() == 12 && is_capitals(cells[0], 2) && !cells[2].empty() && !parse_number(cells[2]) &&
      !parse_number(cells[3]) && has_angles_at(cells, 9) && cells[11].size() <= 1)
    return postal_columns;
  return {};
}

}  // namespace

std::vector<std::string> geonames_columns(const Head& head) {
  const std::string_view dump = head.lines.empty() ? "" : dump_of(head.lines[0]);
  if (dump.empty()) return {};
  const auto is_alike = [&](const std::string& line) { return line.empty() || dump_of(line) == dump; };
  if (2 * std::count_if(head.lines.begin(), head.lines.end(), is_alike) <= std::ssize(head.lines)) return {};
  const auto names = words(dump);
  return {names.begin(), names.end()};
}

}  // namespace support::weber

#include "tools/fermat_weber/input/column_names.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

constexpr std::array<std::pair<Meaning, std::string_view>, 7> vocabulary{{
    {Meaning::x, " x xcoord xcoordinate coordx xpos posx easting "},
    {Meaning::y, " y ycoord ycoordinate coordy ypos posy northing "},
    {Meaning::z, " z zcoord zcoordinate coordz zpos posz "},
    {Meaning::latitude, " lat latitude latitud latitudine breitengrad "},
    {Meaning::longitude, " lon long lng longitude longitud longitudine längengrad "},
    {Meaning::weight, " weight weights demand demands population pop "},
    {Meaning::identifier,
     " id ids fid gid oid uid uuid objectid geoid identifier index idx key no nr num number row rowid "
     "unnamed name label code zip zipcode postcode postal plz fips phone zone node customer store site "
     "city group class cluster category type year date time timestamp "},
}};

/// Words that leave the meaning of a name as it is.
constexpr std::string_view fillers =
    " coord coords coordinate pos position point centroid location axis value total annual customer "
    "decimal deg degrees dd wgs wgs84 utm m km mi ft kg t tons tonnes units in ";

bool is_listed(std::string_view list, const std::string& word) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

/// The words of "xCoord", "X_COORD" or "x coord", in lower case.
std::vector<std::string> name_words(std::string_view name) {
  std::string spaced;
  char previous = 0;
  for (const char c : name) {
    const bool upper = c >= 'A' && c <= 'Z';
    const bool kept = upper || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0;
    if (upper && previous >= 'a' && previous <= 'z') spaced += ' ';
    spaced += kept ? c : ' ';
    previous = c;
  }
  std::vector<std::string> found;
  for (const std::string_view word : words(spaced)) {
    if (!trim(word).empty()) found.push_back(lower_case(trim(word)));
  }
  return found;
}

Meaning meaning_of(const std::string& word) {
  for (const auto& [meaning, list] : vocabulary) {
    if (is_listed(list, word)) return meaning;
  }
  return Meaning::unknown;
}

}  // namespace

ColumnName interpret_name(std::string_view name) {
  if (name.size() > 200) return {};
  // A unit in brackets says nothing of the meaning.
  std::vector<std::string> parts = name_words(name.substr(0, name.find_first_of("([", 1)));
  if (const Meaning whole = meaning_of(join(parts, "")); whole != Meaning::unknown) return {whole, true};
  std::erase_if(parts, [](const std::string& word) { return is_listed(fillers, word); });
  if (parts.size() == 1) return {meaning_of(parts[0]), true};
  for (const Meaning meaning : {Meaning::latitude, Meaning::longitude, Meaning::identifier}) {
    for (const std::string& word : parts) {
      if (meaning_of(word) == meaning) return {meaning, false};
    }
  }
  const bool with_year = parts.size() == 2 && parts[1].size() == 4 && parse_integer(parts[1]);
  return with_year && meaning_of(parts[0]) == Meaning::weight ? ColumnName{Meaning::weight, true}
                                                              : ColumnName{};
}

bool same_name(std::string_view a, std::string_view b) {
  const std::string letters = join(name_words(a), "");
  return !letters.empty() && letters == join(name_words(b), "");
}

}  // namespace support::weber

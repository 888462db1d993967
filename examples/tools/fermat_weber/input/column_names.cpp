#include "tools/fermat_weber/input/column_names.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/cell.hpp"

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
    "decimal deg degrees dd wgs wgs84 utm m km mi ft kg t tons tonnes units in geometry attributes ";

constexpr std::size_t longest_telling_name = 200;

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

/// The longer of two that start alike comes first.
constexpr std::array<std::string_view, 14> angle_words{
    "latitudine", "latitude", "lattitude",  "latitud", "breitengrad", "longitudine", "longitude",
    "longtitude", "longitud", "längengrad", "lat",     "long",        "lon",         "lng"};

/// What may follow "lat" or "lon" within a word.
constexpr std::string_view angle_endings =
    " d dd deg dec m min s sec n w e ns ew dir hem ref wgs wgs84 nad83 y x coord ";
constexpr std::string_view degree_words = " d dd deg degs degree degrees dec decimal in ";

/// With "deg" for a degree sign, and numbers as words of their own.
std::vector<std::string> angle_name_words(std::string_view name) {
  std::string spaced;
  const auto is_digit_at = [&](std::size_t i) { return name[i] >= '0' && name[i] <= '9'; };
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (name.substr(i).starts_with("°") || name.substr(i).starts_with("º")) {
      spaced += " deg ";
      ++i;
      continue;
    }
    if (i > 0 && is_digit_at(i) != is_digit_at(i - 1)) spaced += ' ';
    spaced += name[i];
  }
  return name_words(spaced);
}

/// Fills in what the words before and after the angle's own say.
void read_qualifiers(std::vector<std::string> before, std::vector<std::string> after, AngleName& angle) {
  const auto is_degrees = [](const std::string& word) { return is_listed(degree_words, word); };
  angle.prefix = join(before, "");
  std::replace(angle.prefix.begin(), angle.prefix.end(), 'x', 'y');
  const bool has_degrees = std::erase_if(before, is_degrees) + std::erase_if(after, is_degrees) > 0;
  if (after.size() == 1) angle.hemisphere = hemisphere_named(after[0]);
  if (after.empty() && before.size() == 1 && !angle.is_embedded)
    angle.hemisphere = hemisphere_named(before[0]);
  before.insert(before.end(), after.begin(), after.end());
  for (const std::string& word : before) {
    const AnglePart part = has_degrees ? AnglePart::degrees : part_named(word);
    if (part != AnglePart::degrees && (angle.part == AnglePart::degrees || part == AnglePart::hemisphere)) {
      angle.part = part;
    } else if (hemisphere_named(word) == 0) {
      angle.rest += word;
    }
  }
}

}  // namespace

AngleName read_angle_name(std::string_view name) {
  if (name.empty() || name.size() > longest_telling_name) return {};
  const std::vector<std::string> parts = angle_name_words(name);
  if (const char letter =
          parts.size() == 2 && parts[0].starts_with("deg") ? hemisphere_named(parts[1]) : '\0')
    return {.meaning = letter == 'n' || letter == 's' ? Meaning::latitude : Meaning::longitude,
            .hemisphere = letter};
  for (const std::string_view own : angle_words) {
    for (auto word = parts.begin(); word != parts.end(); ++word) {
      const std::size_t at = word->rfind(own);
      if (at == std::string::npos) continue;
      const std::string ending = word->substr(at + own.size());
      const bool is_short = own.size() <= 4;
      if (is_short && !ending.empty() && !is_listed(angle_endings, ending)) continue;
      AngleName angle{
          .meaning = own.starts_with("lat") || own[0] == 'b' ? Meaning::latitude : Meaning::longitude,
          .is_spelled_out = !is_short,
          .is_embedded = is_short && *word != own};
      std::vector<std::string> before(parts.begin(), word), after(word + 1, parts.end());
      if (at > 0) before.push_back(word->substr(0, at));
      if (!ending.empty()) after.insert(after.begin(), ending);
      read_qualifiers(std::move(before), std::move(after), angle);
      if (name.find("(-") != std::string_view::npos) angle.hemisphere = 0;  // "(-W)" explains a sign
      return angle;
    }
  }
  return {};
}

AnglePart part_named(const std::string& word) {
  if (is_listed(" m min mins minute minutes ", word)) return AnglePart::minutes;
  if (is_listed(" s sec secs second seconds ", word)) return AnglePart::seconds;
  return is_listed(" ns ew dir direction hem hemi hemis hemisphere ref ", word) ? AnglePart::hemisphere
                                                                                : AnglePart::degrees;
}

bool names_hemisphere(std::string_view name) {
  const std::string letters = join(name_words(name), "");
  return is_listed(" ns sn nors northsouth ew we eorw eastwest hem ", letters) ||
         letters.find("hemi") != std::string::npos || letters.starts_with("nsind") ||
         letters.starts_with("ewind");
}

PlaceName read_place_name(std::string_view name) {
  if (name.size() > longest_telling_name) return PlaceName::none;
  const std::vector<std::string> parts = angle_name_words(name);
  const std::string letters = join(parts, "");
  const auto has_word = [&](std::string_view list) {
    return is_listed(list, letters) || std::any_of(parts.begin(), parts.end(), [&](const std::string& word) {
             return is_listed(list, word);
           });
  };
  const std::size_t latitude = letters.find("lat"),
                    longitude = std::min(letters.find("lon"), letters.find("lng"));
  if (std::max(latitude, longitude) != std::string::npos)
    return latitude < longitude ? PlaceName::latitude_first : PlaceName::longitude_first;
  if (has_word(" xy xyz ")) return PlaceName::planar;
  if (has_word(
          " address addresses addr street streetaddress adresse anschrift strasse straße direccion dirección "
          "indirizzo endereço geohash mgrs pluscode gridref wkb ")) {
    return has_word(" ip ipv mac mail email web url memory wallet ") ? PlaceName::none : PlaceName::address;
  }
  if (has_word(" zip zipcode postcode postalcode postal plz ")) return PlaceName::postcode;
  if (has_word(" city town state county country ort stadt ville ")) return PlaceName::town;
  if (has_word(" coordinates coords geolocation geom geometry ")) return PlaceName::geometry;
  return has_word(" coordinate coord location loc position pos point geo gps ") ? PlaceName::place
                                                                                : PlaceName::none;
}

ColumnName interpret_name(std::string_view name) {
  if (name.size() > longest_telling_name) return {};
  // A unit in brackets says nothing of the meaning.
  std::vector<std::string> parts = name_words(name.substr(0, name.find_first_of("([", 1)));
  if (const Meaning whole = meaning_of(join(parts, "")); whole != Meaning::unknown) return {whole, true};
  const bool says_coordinate = join(parts, "").find("coord") != std::string::npos;
  std::erase_if(parts, [](const std::string& word) { return is_listed(fillers, word); });
  if (parts.size() == 1) return {meaning_of(parts[0]), true};
  for (const Meaning meaning :
       {Meaning::latitude, Meaning::longitude, Meaning::x, Meaning::y, Meaning::z, Meaning::identifier}) {
    for (const std::string& word : parts) {
      // A lone letter, as in "price_x", says too little.
      if (meaning_of(word) == meaning && (word.size() > 1 || says_coordinate)) return {meaning, false};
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

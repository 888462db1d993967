#include "tools/fermat_weber/input/selection.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/angle_columns.hpp"

namespace support::weber {
namespace {

using Places = std::vector<std::size_t>;

/// Like x1 and x2.
bool are_numbered_alike(std::string_view a, std::string_view b) {
  const auto stem = [](std::string_view name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  return a != b && stem(a) == stem(b);
}

/// The columns that the coordinates are read from.
Places coordinate_columns(const Selection& selection) {
  Places found;
  for (const Field& field : selection.coordinates) {
    if (!field.part || found.empty()) found.push_back(field.column);
    for (const auto& column : {field.minutes, field.seconds, field.hemisphere}) {
      if (column) found.push_back(*column);
    }
  }
  return found;
}

Places ignored_columns(const Layout& layout, const Selection& selection) {
  std::vector<bool> used(layout.columns.size());
  for (const std::size_t j : coordinate_columns(selection)) used[j] = true;
  if (selection.weight) used[*selection.weight] = true;
  if (selection.group) used[*selection.group] = true;
  Places ignored;
  for (std::size_t j = 0; j < used.size(); ++j) {
    if (!used[j]) ignored.push_back(j);
  }
  return ignored;
}

class Selector {
 public:
  Selector(const Layout& layout, const ReadOptions& options, const std::string& file)
      : layout_(layout),
        options_(options),
        file_(file),
        all_(layout.columns.size()),
        taken_(all_.size()),
        angles_(layout, taken_) {
    std::iota(all_.begin(), all_.end(), 0);
    for (const Column& column : layout.columns) names_.push_back(interpret_name(column.name));
  }

  Selection select() && {
    const bool unweighted = options_.weight == "none";
    if (!options_.group.empty()) chosen_.group = take("--group", options_.group);
    if (!options_.weight.empty() && !unweighted) chosen_.weight = take("--weight", options_.weight);
    Places given;
    for (const std::string& name : options_.columns) given.push_back(take("--columns", name));
    if (!options_.latitude.empty())
      given = {take("--latitude", options_.latitude), take("--longitude", options_.longitude)};
    if (options_.weight.empty() && layout_.has_header)
      chosen_.weight = only(Meaning::weight, "the weight", "--weight");
    if (!options_.latitude.empty()) {
      use_angles(given[0], given[1]);
    } else {
      use(given.empty() ? find_coordinates() : given);
    }
    settle_geometry();
    return std::move(chosen_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file_, cause); }

  template <std::predicate<std::size_t> Test>
  Places where(const Test& test) const {
    Places found;
    std::copy_if(all_.begin(), all_.end(), std::back_inserter(found), test);
    return found;
  }

  /// The column that a flag names.
  std::size_t take(const std::string& flag, const std::string& name) {
    Places found = where([&](std::size_t j) { return layout_.columns[j].name == name; });
    if (const auto number = parse_integer(name); found.empty() && number) {
      found = where([&](std::size_t j) { return static_cast<long long>(j) + 1 == *number; });
    }
    if (found.empty()) found = where([&](std::size_t j) { return same_name(layout_.columns[j].name, name); });
    if (found.empty())
      fail(flag + ": there is no column " + quote(name) + " among " + list_columns(layout_, all_));
    if (found.size() > 1)
      fail(flag + ": several columns are named " + quote(name) + ": give its number, from 1");
    if (taken_[found[0]]) fail(flag + ": column " + quote(name) + " is already in use");
    taken_[found[0]] = true;
    return found[0];
  }

  /// The free column with a meaning, if there is one.
  std::optional<std::size_t> only(Meaning meaning, const std::string& role, const std::string& flag) const {
    const auto means_it = [&](std::size_t j) { return !taken_[j] && names_[j].meaning == meaning; };
    Places found = where([&](std::size_t j) { return means_it(j) && names_[j].exact; });
    if (found.empty())
      found = where([&](std::size_t j) { return means_it(j) && layout_.columns[j].numeric; });
    return at_most_one(found, role, flag);
  }

  std::optional<std::size_t> at_most_one(const Places& found, const std::string& role,
                                         const std::string& flag) const {
    if (found.size() > 1)
      fail("each of " + list_columns(layout_, found) + " could be " + role + ": choose with " + flag);
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  Places find_coordinates() {
    if (layout_.geometry && layout_.columns[*layout_.geometry].places.form != PlaceForm::none)
      return {*layout_.geometry};
    const Places latitudes = angles_.candidates(Meaning::latitude),
                 longitudes = angles_.candidates(Meaning::longitude);
    const auto x = only(Meaning::x, "x", "--columns"), y = only(Meaning::y, "y", "--columns");
    if (!latitudes.empty() && !longitudes.empty()) {
      const std::string flags = "--latitude and --longitude";
      const std::size_t latitude = *at_most_one(latitudes, "the latitude", flags);
      const std::size_t longitude = *at_most_one(longitudes, "the longitude", flags);
      if (x && y) {
        fail("has both " + list_columns(layout_, {*x, *y}) + " and " +
             list_columns(layout_, {latitude, longitude}) + ": choose with --columns");
      }
      return {std::min(latitude, longitude), std::max(latitude, longitude)};
    }
    if (x && y) {
      const auto z = only(Meaning::z, "z", "--columns");
      return z ? Places{*x, *y, *z} : Places{*x, *y};
    }
    if (const auto column = place_column()) return {*column};
    if (layout_.geometry)
      fail("has features with no geometry: name properties that hold the places with --columns");
    for (const std::size_t angle : latitudes.empty() ? longitudes : latitudes) {
      if (!angles_.is_sure(angle)) continue;
      fail("has " + list_columns(layout_, {angle}) + " but no " +
           (latitudes.empty() ? "latitude" : "longitude") + ": name both with --latitude and --longitude");
    }
    if (const auto lone = x ? x : y) {
      if (free_numbers() == Places{*lone} || (x && free_numbers().empty())) return {*lone};
      fail("has " + list_columns(layout_, {*lone}) + " but no " + (x ? "y" : "x") +
           ": name the coordinates with --columns");
    }
    refuse_other_places();
    chosen_.guessed = true;
    return numeric_coordinates();
  }

  /// Points in well-known text, else a pair under a name for a place, else any plain place.
  std::optional<std::size_t> place_column() const {
    const auto rank = [&](std::size_t j) {
      const PlaceProfile& places = layout_.columns[j].places;
      if (taken_[j] || places.form == PlaceForm::none) return 0;
      if (places.form == PlaceForm::shape) return 1;
      if (places.form == PlaceForm::point) return 4;
      const PlaceName name = read_place_name(layout_.columns[j].name);
      return name >= PlaceName::place && name <= PlaceName::planar ? 3 : places.plain ? 2 : 0;
    };
    int best = 1;
    for (const std::size_t j : all_) best = std::max(best, rank(j));
    return at_most_one(where([&](std::size_t j) { return rank(j) == best; }), "the places", "--columns");
  }

  /// An unreadable geometry, an address, or a postcode with a town shows that the numbers beside it are not
  /// the places.
  void refuse_other_places() const {
    const std::string otherwise =
        free_numbers().empty() ? "" : " (or, if some columns are coordinates, name them with --columns)";
    std::map<PlaceName, Places> named;
    for (const std::size_t j : all_) {
      const Column& column = layout_.columns[j];
      if (taken_[j] || (column.numeric && names_[j].meaning != Meaning::identifier)) continue;
      const PlaceName name = read_place_name(column.name);
      if (!column.numeric || name == PlaceName::postcode) named[name].push_back(j);
    }
    for (const PlaceName kind :
         {PlaceName::geometry, PlaceName::latitude_first, PlaceName::longitude_first}) {
      if (const Places unread = named[kind]; !unread.empty()) {
        fail("keeps its places in " + list_columns(layout_, unread) +
             ", but not as '48.1, 11.5' or 'POINT (11.5 48.1)': convert them" + otherwise);
      }
    }
    Places found = named[PlaceName::address];
    if (const Places codes = named[PlaceName::postcode], towns = named[PlaceName::town];
        found.empty() && !codes.empty() && !towns.empty()) {
      found = {towns[0], codes[0]};
    }
    if (found.empty()) return;
    fail("gives its places by " + list_columns(layout_, found) +
         ", not by coordinates: geocode them to a latitude and a longitude first" + otherwise);
  }

  Places free_numbers() const {
    return where([&](std::size_t j) {
      const Column& column = layout_.columns[j];
      const bool unnamed = layout_.has_header && column.name.empty();
      const Meaning meaning = names_[j].meaning;
      return column.numeric && !taken_[j] && !unnamed && meaning != Meaning::identifier &&
             meaning != Meaning::weight;
    });
  }

  Places numeric_coordinates() const {
    Places found = free_numbers();
    if (found.empty()) {
      const bool has_numbers =
          !where([&](std::size_t j) { return layout_.columns[j].numeric && !taken_[j]; }).empty();
      fail("has no column of coordinates among " + list_columns(layout_, all_) +
           (has_numbers ? ": name them with --columns" : "; none holds numbers"));
    }
    if (found.size() > 2 && layout_.columns[found[0]].counts_rows && layout_.sampled_rows > 2 &&
        !are_numbered_alike(layout_.columns[found[0]].name, layout_.columns[found[1]].name)) {
      fail(list_columns(layout_, {found[0]}) +
           " counts the rows, so it may be an index or a coordinate: name the coordinates with --columns");
    }
    return found;
  }

  void use(const Places& columns) {
    if (columns.size() == 1 && layout_.columns[columns[0]].places.form != PlaceForm::none)
      return use_places(columns[0]);
    for (std::size_t first = 0; columns.size() == 2 && first < 2; ++first) {
      const std::size_t a = columns[first], b = columns[1 - first];
      if (angles_.meaning(a) != Meaning::latitude || angles_.meaning(b) != Meaning::longitude) continue;
      use_angles(a, b);
      if (chosen_.coordinates[0].column != columns[0])
        std::swap(chosen_.coordinates[0], chosen_.coordinates[1]);
      return;
    }
    for (const std::size_t j : columns) chosen_.coordinates.push_back({j});
    chosen_.guessed = chosen_.guessed && !ignored_columns(layout_, chosen_).empty();
    if (!chosen_.guessed) return;
    chosen_.notes.push_back("warning: no name marks a coordinate, so it is a guess that they are " +
                            list_columns(layout_, columns) + " (--columns names them)");
  }

  /// In the order of the file.
  void use_angles(std::size_t latitude, std::size_t longitude) {
    const auto fields = angles_.fields(latitude, longitude, chosen_.notes);
    chosen_.coordinates = {fields[latitude < longitude ? 0 : 1], fields[latitude < longitude ? 1 : 0]};
  }

  void use_places(std::size_t j) {
    const PlaceProfile& places = layout_.columns[j].places;
    const PlaceName name = read_place_name(layout_.columns[j].name);
    const std::string title = list_columns(layout_, {j});
    if (places.form == PlaceForm::shape) {
      fail(title +
           " holds lines or areas, not points: make points of them first, as with ogr2ogr and ST_Centroid");
    }
    const bool is_ordered = name == PlaceName::latitude_first || name == PlaceName::longitude_first;
    const bool is_angles =
        !options_.planar && (places.srid ? is_geographic_system(*places.srid)
                                         : is_ordered || (places.fits_degrees && name != PlaceName::planar));
    for (std::size_t k = 0; k < (is_angles ? 2 : places.dimension); ++k)
      chosen_.coordinates.push_back({.column = j, .part = k, .parts = is_angles ? 0 : places.dimension});
    if (!is_angles) {
      if (!options_.planar)
        chosen_.notes.push_back(title + " is read as coordinates in space, not as degrees");
      return;
    }
    // Well-known text has the longitude first, and so has GeoJSON, whose name for a list is "coordinates".
    const bool is_list = places.form == PlaceForm::list;
    const bool longitude_first =
        places.form == PlaceForm::point || name == PlaceName::longitude_first ||
        (is_list && !is_ordered && lower_case(layout_.columns[j].name).ends_with("coordinates"));
    chosen_.coordinates[longitude_first ? 0 : 1].quantity = Quantity::longitude;
    chosen_.coordinates[longitude_first ? 1 : 0].quantity = Quantity::latitude;
    if (places.dimension > 2) chosen_.notes.emplace_back("the heights of the points are not used");
    if (places.srid || is_ordered || options_.swap_lat_lon) return;
    chosen_.guessed = is_list;
    chosen_.notes.push_back(
        (is_list ? "warning: it is a guess that " + title + " holds " : title + " is read as ") +
        (longitude_first ? "longitude, latitude" : "latitude, longitude") +
        " (--swap-lat-lon exchanges them)");
  }

  void settle_geometry() {
    std::vector<Field>& fields = chosen_.coordinates;
    chosen_.geographic = fields[0].is_angle() && !options_.planar;
    if (options_.swap_lat_lon) {
      if (!chosen_.geographic)
        fail("--swap-lat-lon needs a latitude and a longitude, but the coordinates are " +
             list_columns(layout_, coordinate_columns(chosen_)));
      std::swap(fields[0].quantity, fields[1].quantity);
    }
    for (Field& field : fields) field.radians = field.radians && chosen_.geographic;
    if (!chosen_.geographic) return;
    if (fields[0].quantity != Quantity::latitude) std::swap(fields[0], fields[1]);
    for (Field& field : fields) {
      field.high = field.quantity == Quantity::latitude ? 90 : 360;
      field.low = -field.high;
    }
  }

  const Layout& layout_;
  const ReadOptions& options_;
  const std::string& file_;
  Places all_;
  std::vector<bool> taken_;
  AngleColumns angles_;
  std::vector<ColumnName> names_;
  Selection chosen_;
};

}  // namespace

Selection select_columns(const Layout& layout, const ReadOptions& options, const std::string& file) {
  return Selector(layout, options, file).select();
}

std::string column_title(const Layout& layout, std::size_t column) {
  const std::string& name = layout.columns[column].name;
  return name.empty() ? "column " + std::to_string(column + 1) : name;
}

std::string field_title(const Layout& layout, const Field& field) {
  if (!field.part) return column_title(layout, field.column);
  if (field.is_angle()) return field.quantity == Quantity::latitude ? "latitude" : "longitude";
  return {"xyz"[*field.part]};
}

std::string list_columns(const Layout& layout, const std::vector<std::size_t>& columns) {
  constexpr std::size_t most_listed = 24;
  std::vector<std::string> titles;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (i + 1 < most_listed || i + 1 == columns.size())
      titles.push_back(printable(column_title(layout, columns[i])));
  }
  if (columns.size() > most_listed)
    titles.insert(titles.end() - 1, "(" + std::to_string(columns.size() - most_listed) + " more)");
  return join(titles);
}

std::string describe(const Layout& layout, const Selection& selection) {
  std::string text = "coordinates: " + list_columns(layout, coordinate_columns(selection));
  text += "; weight: " + (selection.weight ? list_columns(layout, {*selection.weight}) : "none");
  if (selection.group) text += "; group: " + list_columns(layout, {*selection.group});
  const Places ignored = ignored_columns(layout, selection);
  return text + "; ignored: " + (ignored.empty() ? "none" : list_columns(layout, ignored));
}

}  // namespace support::weber

#include "tools/fermat_weber/input/json_records.hpp"

#include <unordered_map>

#include "tools/common/input/json_document.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/column_names.hpp"

namespace support::weber {
namespace {

using JsonValue = JsonDocument::Value;
using JsonKind = JsonDocument::Kind;

std::string_view type_of(JsonValue value) {
  const auto type = value.member("type");
  return type ? type->text() : "";
}

bool is_geometry(JsonValue value) {
  const auto content = value.member(type_of(value) == "GeometryCollection" ? "geometries" : "coordinates");
  return content && content->is(JsonKind::array) && is_geometry_type(lower_case(type_of(value)));
}

bool is_feature(JsonValue value) { return type_of(value) == "Feature" || is_geometry(value); }

bool is_array_of(JsonValue value, JsonKind kind) {
  if (!value.is(JsonKind::array) || value.empty()) return false;
  for (const JsonValue item : value) {
    if (!item.is(kind)) return false;
  }
  return true;
}

bool is_list_of_rows(JsonValue value) {
  return value.is(JsonKind::array) && !value.empty() && !value.begin().is_scalar();
}

/// Its members are named for two coordinates.
bool names_coordinates(JsonValue object) {
  std::size_t found = 0;
  for (const JsonValue member : object) {
    const Meaning meaning = interpret_name(member.name()).meaning;
    found += meaning >= Meaning::x && meaning <= Meaning::longitude ? 1 : 0;
  }
  return found >= 2;
}

std::string joined_texts(JsonValue array, std::string_view separator) {
  std::string text;
  for (const JsonValue item : array) text.append(text.empty() ? "" : separator).append(item.text());
  return text;
}

/// The lists of rows among an object's members, at any depth.
void find_lists(JsonValue object, std::vector<JsonValue>& lists) {
  for (const JsonValue member : object) {
    if (member.is(JsonKind::object)) find_lists(member, lists);
    if (is_list_of_rows(member)) lists.push_back(member);
  }
}

class JsonFlattener {
 public:
  explicit JsonFlattener(const std::string& file) : file_(file), records_(file) { records_.numbered = true; }

  Records read(JsonValue top) && {
    const JsonValue first = top.begin();
    if (top.count() > 1) {
      add_rows(top);
    } else if (is_array_of(first, JsonKind::number)) {
      fail(first, "is one list of numbers, but points are written like [[0, 1], [2, 3]]");
    } else if (first.is(JsonKind::array)) {
      add_rows(first);
    } else {
      add_object(first);
    }
    if (multipoints_ > 0) {
      records_.notes.push_back("each point of " + count_of(multipoints_, "MultiPoint") +
                               " counts by itself, with all the weight of its feature");
    }
    return std::move(records_);
  }

 private:
  [[noreturn]] void fail(JsonValue value, const std::string& cause) const {
    throw InputError(file_, value.line(), cause);
  }

  void add_object(JsonValue object) {
    if (type_of(object) == "Topology")
      fail(object, "is TopoJSON, which is not read: convert it with ogr2ogr points.geojson FILE");
    if (is_feature(object) || type_of(object) == "FeatureCollection") return add_row(object);
    if (names_coordinates(object) && add_columns(object)) return;
    std::vector<JsonValue> lists;
    find_lists(object, lists);
    if (!lists.empty()) return add_wrapped_list(object, lists);
    if (names_coordinates(object)) return add_row(object);
    if (object.empty() || !names_coordinates(object.begin()))
      fail(object, "is JSON with no list of points, such as [[0, 1], [2, 3]] or [{\"x\": 0, \"y\": 1}]");
    for (const JsonValue member : object) {
      begin_record(member);
      add_cell(member, "key", member.name());
      add_members(member, "");
    }
  }

  /// Of several lists, the only one whose records name coordinates.
  void add_wrapped_list(JsonValue object, std::vector<JsonValue> lists) {
    std::vector<std::string> names;
    names.reserve(lists.size());
    for (const JsonValue list : lists) names.push_back(quote(list.name()));
    if (lists.size() > 1) {
      std::erase_if(lists, [](JsonValue list) {
        bool has_places = names_coordinates(list.begin()) || list.begin().member("geometry");
        for (const JsonValue member : list.begin()) has_places = has_places || names_coordinates(member);
        return !has_places;
      });
    }
    if (lists.size() != 1)
      fail(object, "has several lists (" + printable(join(names), 200) + "): take one out, as with jq .NAME");
    records_.notes.push_back("the points are those of the list " + quote(lists[0].name()));
    read_system(object);
    if (const auto header = object.member("columns"); header && is_array_of(*header, JsonKind::string))
      name_columns(*header);
    add_rows(lists[0]);
  }

  /// {"x": [...], "y": [...]}, or with an object for each column, as pandas writes it. False if it is
  /// neither.
  bool add_columns(JsonValue object) {
    std::vector<std::pair<JsonValue, JsonValue>> columns;  // each with its next cell
    for (const JsonValue member : object) {
      if (is_list_of_rows(member)) return false;
      if (!member.is_scalar()) columns.emplace_back(member, member.begin());
    }
    if (columns.size() < 2) return false;
    const JsonValue first = columns[0].first;
    const std::string mismatch = " does not match " + quote(first.name()) + " item for item";
    for (const JsonValue leader : first) {
      begin_record(leader);
      for (auto& [column, cell] : columns) {
        if (cell == column.end() || cell.name() != leader.name())
          fail(column, quote(column.name()) + mismatch);
        add_value(cell, std::string(column.name()));
        ++cell;
      }
    }
    for (const auto& [column, cell] : columns) {
      if (cell != column.end()) fail(column, quote(column.name()) + mismatch);
    }
    return true;
  }

  void name_columns(JsonValue header) {
    for (const JsonValue name : header) records_.names.emplace_back(trim(name.text()));
  }

  /// A first array of words, none of them a number, is a header.
  void add_rows(JsonValue list) {
    for (const JsonValue item : list) {
      bool is_header = item == list.begin() && records_.names.empty() && is_array_of(item, JsonKind::string);
      for (const JsonValue cell : item) is_header = is_header && !parse_number(cell.text());
      is_header ? name_columns(item) : add_row(item);
    }
  }

  void add_row(JsonValue item) {
    if (type_of(item) == "FeatureCollection") {
      const auto features = item.member("features");
      if (!features || !features->is(JsonKind::array))
        fail(item, "has a FeatureCollection with no list of features");
      read_system(item);
      for (const JsonValue feature : *features) add_feature(feature);
    } else if (is_feature(item)) {
      read_system(item);
      add_feature(item);
    } else if (item.is(JsonKind::object)) {
      begin_record(item);
      add_members(item, "");
    } else {
      if (!item.is(JsonKind::null)) require_form(item, JsonKind::array);
      records_.begin_row(item.line());
      std::size_t column = 0;
      for (const JsonValue cell : item) records_.add(column++, cell_text(cell));
    }
  }

  void require_form(JsonValue item, JsonKind form) {
    if (item.is_scalar() && form == JsonKind::array)
      fail(item, "has " + quote(item.text()) + " in place of a point");
    if (form_.value_or(form) != form || (form == JsonKind::object && columns_.size() < records_.names.size()))
      fail(item, "has both arrays and records among its points");
    form_ = form;
  }

  void begin_record(JsonValue item) {
    require_form(item, JsonKind::object);
    records_.begin_row(item.line());
  }

  /// GeoJSON is in WGS 84, but its first version could name another system, like
  /// "urn:ogc:def:crs:EPSG::25832".
  void read_system(JsonValue object) {
    const auto system = object.member("crs");
    const auto properties = system ? system->member("properties") : std::nullopt;
    if (!properties) return;
    const auto code = properties->member(properties->member("name") ? "name" : "code");
    const std::string_view name = code ? code->text() : "";
    if (name.find("CRS84") != std::string_view::npos) return;
    const auto srid = parse_integer(name.substr(name.find_last_of(":/") + 1));
    srid_prefix_ = srid ? "SRID=" + std::to_string(*srid) + ';' : "";
  }

  /// `positions` gets one entry for each point, and nothing for any other geometry.
  static void find_points(JsonValue geometry, std::vector<JsonValue>& positions, bool& has_shapes) {
    const std::string_view type = is_geometry(geometry) ? type_of(geometry) : "";
    if (type == "Point") {
      positions.push_back(*geometry.member("coordinates"));
    } else if (type == "MultiPoint") {
      const JsonValue list = *geometry.member("coordinates");
      for (const JsonValue position : list) positions.push_back(position);
    } else if (type == "GeometryCollection") {
      const JsonValue list = *geometry.member("geometries");
      for (const JsonValue part : list) find_points(part, positions, has_shapes);
    } else {
      has_shapes = true;
    }
  }

  /// A geometry in well-known text: one text for each of its points, or else one that names its type.
  std::vector<std::string> geometry_texts(JsonValue geometry) const {
    std::vector<JsonValue> positions;
    bool has_shapes = false;
    find_points(geometry, positions, has_shapes);
    if (!is_geometry(geometry)) return {std::string(geometry.text())};
    if (has_shapes) return {std::string(type_of(geometry)) + " (...)"};
    std::vector<std::string> texts;
    for (const JsonValue position : positions) {
      const bool is_valid =
          is_array_of(position, JsonKind::number) || is_array_of(position, JsonKind::string);
      texts.push_back(is_valid ? srid_prefix_ + "POINT (" + joined_texts(position, " ") + ')' : "");
    }
    if (texts.empty()) texts.emplace_back();
    return texts;
  }

  void add_feature(JsonValue feature) {
    const auto geometry = is_geometry(feature) ? feature : feature.member("geometry");
    const auto properties = feature.member("properties"), id = feature.member("id");
    const std::vector<std::string> texts = geometry ? geometry_texts(*geometry) : std::vector<std::string>(1);
    if (texts.size() > 1 && properties && !properties->empty()) ++multipoints_;
    for (const std::string& text : texts) {
      begin_record(feature);
      if (!records_.geometry) records_.geometry = column_named(feature, "geometry");
      add_cell(feature, "geometry", text);
      if (id && !(properties && properties->member("id"))) add_value(*id, "id");
      if (!properties || !properties->is(JsonKind::object)) continue;
      for (const JsonValue member : *properties)
        add_value(member, (member.name() == "geometry" ? "properties." : "") + std::string(member.name()));
    }
  }

  std::string cell_text(JsonValue value) const {
    if (value.is_scalar() || value.empty()) return std::string(value.text());
    if (is_geometry(value)) {
      const std::vector<std::string> texts = geometry_texts(value);
      return texts.size() == 1 ? texts[0] : "MultiPoint (...)";
    }
    return value.count() == 2 && is_array_of(value, JsonKind::number) ? '[' + joined_texts(value, ", ") + ']'
                                                                      : "[...]";
  }

  void add_members(JsonValue object, const std::string& prefix) {
    for (const JsonValue member : object) add_value(member, prefix + std::string(member.name()));
  }

  /// A vector of more than two numbers gets a column for each.
  void add_value(JsonValue value, const std::string& name) {
    constexpr std::size_t longest_name = 1000;
    if (name.size() > longest_name)
      fail(value, "has a name of more than the limit of " + count_of(longest_name, "byte"));
    if (value.is(JsonKind::object) && !is_geometry(value)) return add_members(value, name + '.');
    if (!is_array_of(value, JsonKind::number) || value.count() <= 2)
      return add_cell(value, name, cell_text(value));
    std::size_t index = 0;
    for (const JsonValue item : value) add_cell(item, name + '.' + std::to_string(++index), item.text());
  }

  std::size_t column_named(JsonValue value, const std::string& name) {
    const auto [entry, is_new] = columns_.try_emplace(name, columns_.size());
    if (columns_.size() > most_json_names)
      fail(value, "has more than the limit of " + count_of(most_json_names, "name") + " in its records");
    if (is_new) records_.names.push_back(name);
    latest_rows_.resize(columns_.size());
    return entry->second;
  }

  void add_cell(JsonValue value, const std::string& name, std::string_view text) {
    const std::size_t column = column_named(value, name);
    if (latest_rows_[column] == records_.size()) fail(value, "has " + quote(name) + " twice in one record");
    latest_rows_[column] = records_.size();
    records_.add(column, text);
  }

  const std::string& file_;
  Records records_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::vector<std::size_t> latest_rows_;  ///< For each column, the last record that has it, from 1.
  std::optional<JsonKind> form_;
  std::string srid_prefix_ = "SRID=4326;";
  std::size_t multipoints_ = 0;
};

}  // namespace

Records read_json_records(LineReader& lines) {
  const JsonDocument document(lines);
  return JsonFlattener(lines.name()).read(document.top());
}

}  // namespace support::weber

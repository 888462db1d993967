#include "tools/fermat_weber/input/tsplib.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

/// A line "KEY : value", "KEY value" or "KEY".
struct Keyword {
  std::string_view key, value;

  explicit Keyword(std::string_view line) {
    line = trim(line);
    key = line.substr(0, line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_"));
    value = trim(line.substr(key.size()));
    if (value.starts_with(':')) value = trim(value.substr(1));
  }

  bool starts_section() const { return key.ends_with("_SECTION") && value.empty(); }
};

/// The instances of Solomon (1987) have one table of customers in place of the sections.
constexpr std::string_view solomon_section = "CUSTOMER";

bool is_solomon_header(std::string_view line) {
  if (!trim(line).starts_with("CUST NO.")) return false;
  const auto names = words(line);
  return names.size() > 4 && names[2] == "XCOORD." && names[3] == "YCOORD." && names[4] == "DEMAND";
}

/// GEO gives an angle as DDD.MM, with the minutes for decimals.
double geo_degrees(double angle) { return std::trunc(angle) + (angle - std::trunc(angle)) * 5 / 3; }

class TsplibReader {
 public:
  explicit TsplibReader(const std::string& file) : file_(file) {}

  void take(std::string_view text) {
    ++line_;
    text = trim(text);
    if (text.empty() || may_be_comment(text)) return;
    if (ended_) fail(line_, "follows EOF: give each instance a file of its own");
    const Keyword keyword(text);
    const bool lists_nodes = section_ == "NODE_COORD_SECTION" || section_ == "DISPLAY_DATA_SECTION" ||
                             section_ == "DEMAND_SECTION";
    if (keyword.key == "EOF") {
      ended_ = true;
    } else if (keyword.starts_section()) {
      section_ = keyword.key;
      if (!sections_.try_emplace(section_).second) fail(line_, "starts a second " + printable(section_));
    } else if (is_solomon_header(text)) {
      section_ = solomon_section;
    } else if (section_ == solomon_section) {
      take_customer(words(text));
    } else if (lists_nodes && (keyword.key.empty() || text.find(':') == std::string_view::npos)) {
      take_node(section_, words(text));
    } else {
      take_specification(keyword);
    }
  }

  Records finish() {
    const char* const source =
        sections_.contains("NODE_COORD_SECTION") ? "NODE_COORD_SECTION" : "DISPLAY_DATA_SECTION";
    if (!sections_.contains(source)) {
      throw InputError(file_,
                       "is a TSPLIB file with no coordinates: it has neither NODE_COORD_SECTION nor "
                       "DISPLAY_DATA_SECTION");
    }
    const Section& places = in_order(source);
    const Section* const demands =
        sections_.contains("DEMAND_SECTION") ? &in_order("DEMAND_SECTION") : nullptr;
    if (demands != nullptr) match(places, *demands);
    const bool on_globe = (metric_ == "GEO" || metric_ == "GEOM") && places.width == 2;
    Records records(file_);
    records.names = {"node", on_globe ? "latitude" : "x", on_globe ? "longitude" : "y"};
    if (places.width == 3) records.names.emplace_back("z");
    if (demands != nullptr) records.names.emplace_back("demand");
    for (std::size_t i = 0; i < places.nodes.size(); ++i) {
      const Node& node = places.nodes[i];
      records.begin_row(node.line);
      records.add(0, std::to_string(node.id));
      for (std::size_t k = 0; k < places.width; ++k)
        records.add(1 + k, format_number(on_globe && metric_ == "GEO" ? geo_degrees(node.values[k])
                                                                      : node.values[k]));
      if (demands != nullptr) records.add(1 + places.width, format_number(demands->nodes[i].values[0]));
    }
    records.notes = notes(source, on_globe);
    return records;
  }

 private:
  struct Node {
    long long id = 0;
    std::size_t line = 0;
    std::array<double, 3> values{};
  };

  struct Section {
    std::vector<Node> nodes;
    std::size_t width = 0;  ///< The values of each node.
  };

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(file_, line, cause);
  }

  void take_specification(const Keyword& keyword) {
    if (keyword.key == "EDGE_WEIGHT_TYPE") metric_ = keyword.value;
    if (keyword.key != "DIMENSION") return;
    dimension_ = parse_integer(keyword.value);
    if (!dimension_ || *dimension_ < 0 || static_cast<std::size_t>(*dimension_) > most_tsplib_nodes) {
      fail(line_, "DIMENSION is " + quote(keyword.value) +
                      ", but must be a whole number up to the limit of " + std::to_string(most_tsplib_nodes));
    }
  }

  void take_customer(const std::vector<std::string_view>& fields) {
    if (fields.size() < 4) fail(line_, "expected a customer's number, x, y and demand");
    take_node("NODE_COORD_SECTION", {fields[0], fields[1], fields[2]});
    take_node("DEMAND_SECTION", {fields[0], fields[3]});
  }

  void take_node(const std::string& name, const std::vector<std::string_view>& fields) {
    Section& section = sections_[name];
    const bool is_demand = name == "DEMAND_SECTION";
    if (section.nodes.empty()) section.width = is_demand ? 1 : fields.size() == 4 ? 3 : 2;
    const auto id = parse_integer(fields[0]);
    if (!id || fields.size() != 1 + section.width) {
      fail(line_, "expected a node's number and " +
                      count_of(section.width, is_demand ? "demand" : "coordinate") + " in " + name);
    }
    if (section.nodes.size() == most_tsplib_nodes)
      fail(line_, "has more than the limit of " + count_of(most_tsplib_nodes, "node"));
    Node& node = section.nodes.emplace_back(Node{*id, line_});
    for (std::size_t k = 0; k < section.width; ++k) {
      const auto value = parse_number(fields[1 + k]);
      if (!value || !std::isfinite(*value)) fail(line_, quote(fields[1 + k]) + " is not a finite number");
      if (is_demand && *value < 0) fail(line_, "the demand " + quote(fields[1]) + " is negative");
      node.values[k] = *value;
    }
  }

  /// Sorts a section by node, and checks that it is complete.
  const Section& in_order(const std::string& name) {
    std::vector<Node>& nodes = sections_[name].nodes;
    std::sort(nodes.begin(), nodes.end(),
              [](const Node& a, const Node& b) { return std::pair(a.id, a.line) < std::pair(b.id, b.line); });
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      if (nodes[i].id == nodes[i - 1].id)
        fail(nodes[i].line, "lists node " + std::to_string(nodes[i].id) + " again");
    }
    if (dimension_ && std::ssize(nodes) != *dimension_) {
      throw InputError(file_, name + " has " + count_of(nodes.size(), "node") + ", but DIMENSION is " +
                                  std::to_string(*dimension_));
    }
    return sections_[name];
  }

  void match(const Section& places, const Section& demands) const {
    const auto [place, demand] =
        std::mismatch(places.nodes.begin(), places.nodes.end(), demands.nodes.begin(), demands.nodes.end(),
                      [](const Node& a, const Node& b) { return a.id == b.id; });
    if (place != places.nodes.end() && (demand == demands.nodes.end() || place->id < demand->id))
      fail(place->line, "node " + std::to_string(place->id) + " has no demand");
    if (demand != demands.nodes.end())
      fail(demand->line, "node " + std::to_string(demand->id) + " has no coordinates");
  }

  std::vector<std::string> notes(const std::string& source, bool on_globe) const {
    if (section_ == solomon_section) return {"read as a Solomon instance; its times are not used"};
    std::vector<std::string> unused;
    for (const auto& [name, section] : sections_) {
      if (name != source && name != "DEMAND_SECTION") unused.push_back(name);
    }
    std::vector<std::string> texts{"read as TSPLIB, from " + source +
                                   (on_globe && metric_ == "GEO" ? ", in degrees and minutes" : "") +
                                   (unused.empty() ? "" : "; not used: " + printable(join(unused), 200))};
    const bool is_euclidean = metric_.empty() || metric_.starts_with("EUC_") ||
                              metric_.starts_with("CEIL_") || metric_.starts_with("FLOOR_") ||
                              metric_.starts_with("EXACT_");
    if (!is_euclidean && !on_globe)
      texts.push_back("warning: EDGE_WEIGHT_TYPE is " + printable(metric_) +
                      ", but the distances here are Euclidean");
    return texts;
  }

  const std::string& file_;
  std::map<std::string, Section> sections_;
  std::string section_, metric_;
  std::optional<long long> dimension_;
  std::size_t line_ = 0;
  bool ended_ = false;
};

}  // namespace

bool is_tsplib(const Head& head) {
  if (std::any_of(head.lines.begin(), head.lines.end(), is_solomon_header)) return true;
  for (const std::string& line : head.lines) {
    const Keyword keyword(line);
    if (keyword.key == "EDGE_WEIGHT_TYPE") return true;
    if (keyword.key.ends_with("_SECTION")) return keyword.value.empty();
    if (keyword.key.empty() && !trim(line).empty() && !may_be_comment(line)) return false;
  }
  return false;
}

Records read_tsplib(const Head& head, LineReader& rest) {
  TsplibReader reader(head.file);
  for (const std::string& line : head.lines) reader.take(line);
  while (const auto line = rest.next()) reader.take(*line);
  return reader.finish();
}

}  // namespace support::weber

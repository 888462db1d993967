#include "tools/traffic/input/tntp.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

/// The next line that holds more than a comment, without the comment.
std::optional<std::string_view> next_content(LineReader& lines) {
  while (const auto line = lines.next()) {
    const std::string_view content = trim(line->substr(0, std::min(line->find('~'), line->find('#'))));
    if (content.find_first_not_of("; \t") != std::string_view::npos) return content;
  }
  return std::nullopt;
}

double finite_number(const LineReader& lines, std::string_view name, std::string_view text) {
  const std::optional<double> value = parse_number(text);
  if (!value || !std::isfinite(*value)) {
    lines.fail(std::string(name) + " is " + quote(text) + ", but must be a finite number");
  }
  return *value;
}

double amount(const LineReader& lines, std::string_view name, std::string_view text) {
  const double value = finite_number(lines, name, text);
  if (value < 0) lines.fail(std::string(name) + " is " + quote(text) + ", but must be at least 0");
  return value;
}

model::Node whole_number(const LineReader& lines, std::string_view name, std::string_view text) {
  if (const auto value = parse_integer(text)) return *value;
  const std::optional<double> value = parse_number(text);
  if (!value || !(std::abs(*value) < 0x1p53) || *value != std::floor(*value)) {
    lines.fail(std::string(name) + " is " + quote(text) + ", but must be a whole number");
  }
  return static_cast<model::Node>(*value);
}

/// "<NAME> value, and any text".
struct Tag {
  std::string name;
  std::string_view value;
};

std::optional<Tag> read_tag(const LineReader& lines, std::string_view line) {
  if (line.front() != '<') return std::nullopt;
  const std::size_t close = line.find('>');
  if (close == std::string_view::npos) lines.fail("the tag " + quote(line) + " has no closing '>'");
  Tag tag;
  for (const std::string_view word : words(line.substr(1, close - 1))) {
    tag.name.append(tag.name.empty() ? "" : " ").append(lower_case(word));
  }
  const std::string_view rest = trim(line.substr(close + 1));
  tag.value = rest.substr(0, rest.find_first_of(" \t;"));
  return tag;
}

/// The fields of a row, which may close with a semicolon.
std::vector<std::string_view> read_fields(const LineReader& lines, std::string_view line) {
  const std::size_t close = line.find(';');
  if (line.find_first_not_of("; \t", close) != std::string_view::npos) {
    lines.fail(quote(trim(line.substr(close + 1))) + " follows the ';' that closes the row. Fields are " +
               "separated by spaces or tabs, and a comment starts with '~'");
  }
  return words(line.substr(0, close));
}

constexpr std::array<std::string_view, 10> link_columns{"init_node",      "term_node", "capacity", "length",
                                                        "free_flow_time", "b",         "power",    "speed",
                                                        "toll",           "link_type"};

void add_link(const LineReader& lines, const std::vector<std::string_view>& fields, NetworkFile& file) {
  if (fields.size() < link_columns.size()) {
    lines.fail("the row has " + count_of(fields.size(), "field") +
               ", but a link needs 10: " + join({link_columns.begin(), link_columns.end()}));
  }
  const auto read = [&](auto parse, std::size_t column) {
    return parse(lines, link_columns[column], fields[column]);
  };
  file.network.links.push_back({read(whole_number, 0), read(whole_number, 1)});
  const Road road{read(amount, 2), read(amount, 3),        read(amount, 4),        read(amount, 5),
                  read(amount, 6), read(finite_number, 8), read(finite_number, 9), lines.line_number()};
  read(finite_number, 7);
  if (road.capacity == 0 && road.free_flow_time > 0 && road.b > 0 && road.power > 0) {
    lines.fail("capacity is 0, but must be positive where the cost depends on it");
  }
  file.roads.push_back(road);
}

std::vector<model::Node> nodes_below(const std::vector<model::Link>& links, model::Node bound) {
  std::set<model::Node> nodes;
  for (const model::Link& link : links) {
    if (link.from < bound) nodes.insert(link.from);
    if (link.to < bound) nodes.insert(link.to);
  }
  return {nodes.begin(), nodes.end()};
}

/// Takes the next word from the front of `text`. Colons and semicolons are words by themselves.
std::string_view take_word(std::string_view& text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t'; };
  const auto mark = [](char c) { return c == ':' || c == ';'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  std::size_t size = 0;
  while (size < text.size() && !blank(text[size]) && !mark(text[size])) ++size;
  const std::string_view word = text.substr(0, std::max<std::size_t>(size, 1));
  text.remove_prefix(word.size());
  return word;
}

/// "Origin N" and "DESTINATION : FLOW;", any number to a line.
void add_trips(const LineReader& lines, std::string_view line, std::optional<model::Node>& origin,
               TripsFile& file) {
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    if (word == ";") continue;
    if (word.size() == 6 && lower_case(word) == "origin") {
      origin = whole_number(lines, "the origin", take_word(line));
      continue;
    }
    if (!origin) lines.fail(quote(word) + " comes before the first 'Origin'. Is this a file of trips?");
    const model::Node destination = whole_number(lines, "the destination", word);
    if (take_word(line) != ":") lines.fail("the destination " + quote(word) + " needs ': FLOW' after it");
    const double flow = amount(lines, "the flow", take_word(line));
    file.total += flow;
    if (!std::isfinite(file.total)) lines.fail("the total of the flows is not finite");
    if (flow == 0) continue;
    file.demand.push_back({*origin, destination, flow});
    file.lines.push_back(lines.line_number());
  }
}

void note_repeated_pairs(TripsFile& file) {
  std::vector<std::pair<model::Node, model::Node>> pairs;
  pairs.reserve(file.demand.size());
  for (const model::Trips& trips : file.demand) pairs.emplace_back(trips.origin, trips.destination);
  std::sort(pairs.begin(), pairs.end());
  const auto repeated = std::adjacent_find(pairs.begin(), pairs.end());
  if (repeated == pairs.end()) return;
  file.notes.push_back(
      file.name + ": the flows of pairs that are listed more than once were added up. The first is from " +
      std::to_string(repeated->first) + " to " + std::to_string(repeated->second));
}

}  // namespace

NetworkFile read_network(LineReader& lines) {
  NetworkFile file;
  file.name = lines.name();
  std::optional<model::Node> first_thru_node, declared_links;
  std::size_t width = 0;
  while (const auto line = next_content(lines)) {
    if (const auto tag = read_tag(lines, *line)) {
      if (tag->name == "first thru node")
        first_thru_node = whole_number(lines, "<FIRST THRU NODE>", tag->value);
      if (tag->name == "number of links")
        declared_links = whole_number(lines, "<NUMBER OF LINKS>", tag->value);
      if (tag->name == "toll factor") file.toll_factor = amount(lines, "<TOLL FACTOR>", tag->value);
      if (tag->name == "distance factor")
        file.distance_factor = amount(lines, "<DISTANCE FACTOR>", tag->value);
      continue;
    }
    const std::vector<std::string_view> fields = read_fields(lines, *line);
    add_link(lines, fields, file);
    if (width != 0 && fields.size() != width) {
      lines.fail("the row has " + count_of(fields.size(), "field") + ", but those above have " +
                 std::to_string(width));
    }
    width = fields.size();
  }
  if (file.roads.empty()) throw InputError(file.name, "it holds no links");
  if (declared_links && *declared_links != std::ssize(file.roads)) {
    throw InputError(file.name, "<NUMBER OF LINKS> is " + std::to_string(*declared_links) +
                                    ", but the file holds " + count_of(file.roads.size(), "link"));
  }
  if (width > link_columns.size())
    file.notes.push_back(file.name + ": the columns after the tenth were ignored");
  if (first_thru_node) file.network.zones = nodes_below(file.network.links, *first_thru_node);
  return file;
}

TripsFile read_trips(LineReader& lines) {
  TripsFile file;
  file.name = lines.name();
  std::optional<model::Node> origin;
  std::optional<double> declared_total;
  while (const auto line = next_content(lines)) {
    if (const auto tag = read_tag(lines, *line)) {
      if (tag->name == "total od flow") declared_total = amount(lines, "<TOTAL OD FLOW>", tag->value);
    } else {
      add_trips(lines, *line, origin, file);
    }
  }
  if (!origin) throw InputError(lines.name(), "it holds no 'Origin'");
  // Published totals are rounded to as few as six digits.
  if (declared_total && std::abs(*declared_total - file.total) > 1e-5 * file.total) {
    file.notes.push_back(lines.name() + ": <TOTAL OD FLOW> is " + format_number(*declared_total, 10) +
                         ", but the flows sum to " + format_number(file.total, 10) +
                         ". Is the file complete?");
  }
  note_repeated_pairs(file);
  return file;
}

Places read_nodes(LineReader& lines) {
  Places places;
  bool header_allowed = true;
  while (const auto line = next_content(lines)) {
    if (read_tag(lines, *line)) continue;
    const std::vector<std::string_view> fields = read_fields(lines, *line);
    const auto is_number = [](std::string_view field) { return parse_number(field).has_value(); };
    if (std::exchange(header_allowed, false) && std::none_of(fields.begin(), fields.end(), is_number))
      continue;
    if (fields.size() != 3) {
      lines.fail("the row has " + count_of(fields.size(), "field") + ", but a node needs 3: node, x, y");
    }
    const model::Node node = whole_number(lines, "node", fields[0]);
    const Xy place{finite_number(lines, "x", fields[1]), finite_number(lines, "y", fields[2])};
    if (!places.emplace(node, place).second) lines.fail("node " + std::to_string(node) + " is listed twice");
  }
  if (places.empty()) throw InputError(lines.name(), "it holds no nodes");
  return places;
}

}  // namespace support::traffic

#include "tools/traffic/input/trips_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "tools/common/text.hpp"
#include "tools/traffic/input/table_file.hpp"

namespace support::traffic {
namespace {

void add_trips(const Position& at, model::Node origin, model::Node destination, std::string_view flow,
               TripsFile& file) {
  file.demand.push_back({origin, destination, amount(at, "the flow", flow)});
  file.lines.push_back(at.line);
  if (file.demand.back().flow > 0) return;
  file.demand.pop_back();
  file.lines.pop_back();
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
void read_origin_blocks(TableFile& table, TripsFile& file) {
  std::optional<model::Node> origin;
  for (; table.has_row(); table.advance()) {
    const Position at = table.position();
    std::string_view line = table.text();
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      if (word == ";") continue;
      if (word.size() == 6 && lower_case(word) == "origin") {
        origin = whole_number(at, "the origin", take_word(line));
        continue;
      }
      if (!origin) at.fail(quote(word) + " comes before the first 'Origin'. Is this a file of trips?");
      const model::Node destination = whole_number(at, "the destination", word);
      if (take_word(line) != ":") at.fail("the destination " + quote(word) + " needs ': FLOW' after it");
      add_trips(at, *origin, destination, take_word(line), file);
    }
  }
}

void read_pair_list(TableFile& table, TripsFile& file) {
  constexpr std::array<std::string_view, 3> spellings{"origin o from orig fromzone ozoneid",
                                                      "destination d to dest tozone dzoneid",
                                                      "flow trips demand volume"};
  const std::vector<std::string_view> names = table.filled_fields();
  std::array<std::size_t, spellings.size()> columns{};
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::vector<std::size_t> found = columns_named(names, spellings[k]);
    if (found.size() != 1) {
      table.position().fail(
          "the header " + quote(join({names.begin(), names.end()})) + " has " +
          (found.empty() ? "no column" : "several columns") + " for the " +
          std::string(words(spellings[k])[0]) +
          ". Trips need the header origin,destination,flow, or zone numbers over a matrix, or 'Origin'");
    }
    columns[k] = found.front();
  }
  std::vector<std::string> ignored;
  for (std::size_t field = 0; field < names.size(); ++field) {
    if (std::count(columns.begin(), columns.end(), field) == 0 && !names[field].empty())
      ignored.push_back(quote(names[field]));
  }
  if (!ignored.empty()) table.notes().push_back(file.name + ": these columns were ignored: " + join(ignored));

  for (table.advance(); table.has_row(); table.advance()) {
    const Position at = table.position();
    const std::vector<std::string_view>& fields = table.fields_of_width(names.size());
    const model::Node origin = whole_number(at, "the origin", fields[columns[0]]);
    add_trips(at, origin, whole_number(at, "the destination", fields[columns[1]]), fields[columns[2]], file);
  }
}

bool are_consecutive(const std::vector<model::Node>& zones) {
  return std::adjacent_find(zones.begin(), zones.end(),
                            [](model::Node a, model::Node b) { return a >= b || a + 1 != b; }) == zones.end();
}

/// The header lists the destinations, after a corner that is no number, if it has one. A row starts with its
/// origin, or else the origins are in the order of the header. An empty cell is 0. Returns the number of
/// zones.
model::Node read_matrix(TableFile& table, TripsFile& file) {
  const Position header = table.position();
  const std::vector<std::string_view> names = table.filled_fields();
  const bool has_corner = !parse_number(names.front());
  const std::string advice =
      ". A matrix needs the numbers of its zones in its first row and column, around an empty corner";
  std::vector<model::Node> zones;
  for (std::size_t field = has_corner ? 1 : 0; field < names.size(); ++field) {
    zones.push_back(whole_number(header, "the zone in the header", names[field]));
  }
  table.advance();
  const bool labelled = has_corner || (table.has_row() && table.filled_fields().size() > zones.size());
  // Numbers alone could as well be a list of trips that lacks its header.
  if (!labelled && !are_consecutive(zones)) {
    header.fail("the first row is no header: neither origin,destination,flow nor consecutive zones" + advice);
  }
  const std::size_t first = labelled ? 1 : 0;
  std::size_t rows = 0;
  for (; table.has_row(); table.advance(), ++rows) {
    const Position at = table.position();
    if (rows == zones.size())
      at.fail("the matrix has more rows than its " + count_of(zones.size(), "column") + advice);
    const std::vector<std::string_view>& fields = table.fields_of_width(first + zones.size());
    const model::Node origin = labelled ? whole_number(at, "the origin", fields[0]) : zones[rows];
    for (std::size_t k = 0; k < zones.size(); ++k) {
      if (!fields[first + k].empty()) add_trips(at, origin, zones[k], fields[first + k], file);
    }
  }
  if (rows < zones.size()) {
    header.fail("the matrix has " + count_of(zones.size(), "column") + " and " + count_of(rows, "row") +
                " under its header, but must be square" + advice);
  }
  return std::ssize(zones);
}

bool opens_origin_blocks(std::string_view line) {
  const std::vector<std::string_view> parts = words(line);
  return line.find(':') != std::string_view::npos || (parts.size() <= 2 && lower_case(parts[0]) == "origin");
}

void apply_multiplier(TripsFile& file) {
  const double multiplier = file.metadata.demand_multiplier.value_or(1);
  double total = 0;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < file.demand.size(); ++k) {
    total += file.demand[k].flow;
    if (!std::isfinite(total * multiplier))
      throw InputError(file.name, file.lines[k], "the total of the flows is not finite");
    file.demand[kept] = file.demand[k];
    file.lines[kept] = file.lines[k];
    file.demand[kept].flow *= multiplier;
    if (file.demand[kept].flow > 0) ++kept;
  }
  file.demand.resize(kept);
  file.lines.resize(kept);

  // Published totals are rounded to as few as six digits. One may include the multiplier.
  const double declared = file.metadata.total_flow.value_or(total);
  const auto agrees = [&](double sum) { return std::abs(declared - sum) <= 1e-5 * sum; };
  if (agrees(total) || agrees(total * multiplier)) return;
  file.notes.push_back(file.name + ": <TOTAL OD FLOW> is " + format_number(declared, 10) +
                       ", but the flows sum to " + format_number(total, 10) + ". Is the file complete?");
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

TripsFile read_trips(LineReader& lines) {
  TableFile table(lines, FileKind::trips);
  TripsFile file;
  file.name = lines.name();
  const bool has_blocks = table.has_row() && opens_origin_blocks(table.text());
  if (!has_blocks) table.detect_delimiter();
  if (!table.has_row()) throw InputError(file.name, "it holds no 'Origin', and no table");

  std::optional<model::Node> zones;
  if (has_blocks || (!table.is_delimited() && parse_number(words(table.text()).front()))) {
    read_origin_blocks(table, file);
  } else if (are_names(table.fields())) {
    read_pair_list(table, file);
  } else {
    zones = read_matrix(table, file);
  }
  file.metadata = table.metadata();
  if (!file.metadata.zones) file.metadata.zones = zones;
  file.notes = std::move(table.notes());
  apply_multiplier(file);
  note_repeated_pairs(file);
  if (file.demand.empty()) file.notes.push_back(file.name + ": it holds no trips");
  return file;
}

}  // namespace support::traffic

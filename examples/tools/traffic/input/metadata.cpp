#include "tools/traffic/input/metadata.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

struct KnownTag {
  std::string_view name;
  std::optional<FileKind> only_in{};
  std::optional<model::Node> Metadata::* count = nullptr;
  std::optional<double> Metadata::* number = nullptr;
};

constexpr std::array<KnownTag, 12> known_tags{{
    {"NUMBER OF ZONES", {}, &Metadata::zones},
    {"NUMBER OF LINKS", FileKind::network, &Metadata::links},
    {"FIRST THRU NODE", FileKind::network, &Metadata::first_thru_node},
    {"TOLL FACTOR", {}, nullptr, &Metadata::toll_factor},
    {"DISTANCE FACTOR", {}, nullptr, &Metadata::distance_factor},
    {"TOTAL OD FLOW", FileKind::trips, nullptr, &Metadata::total_flow},
    {"DEMAND MULTIPLIER", FileKind::trips, nullptr, &Metadata::demand_multiplier},
    {"PASSENGER CAR EQUIVALENT", FileKind::trips, nullptr, &Metadata::car_equivalent},
    {"PCE", FileKind::trips, nullptr, &Metadata::car_equivalent},
    {"NUMBER OF NODES"},
    {"ORIGINAL HEADER"},
    {"END OF METADATA"},
}};

/// In capitals, with one space between its words.
std::string tag_name(std::string_view text) {
  std::string name(text);
  for (char& c : name) {
    if (c == '_' || c == '-') c = ' ';
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  const std::vector<std::string_view> parts = words(name);
  return join({parts.begin(), parts.end()}, " ");
}

/// Levenshtein's.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (c == to[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

/// By the share of the longer name that must change, so that a short tag is not near to everything.
std::string nearest_tag(std::string_view name) {
  const auto distance = [&](const KnownTag& tag) {
    return static_cast<double>(edit_distance(name, tag.name)) /
           static_cast<double>(std::max(name.size(), tag.name.size()));
  };
  const auto nearer = [&](const KnownTag& a, const KnownTag& b) { return distance(a) < distance(b); };
  return std::string(std::min_element(known_tags.begin(), known_tags.end(), nearer)->name);
}

}  // namespace

void read_tag(const Position& at, std::string_view line, FileKind kind, Metadata& metadata,
              std::vector<std::string>& notes) {
  const std::size_t close = line.find('>');
  if (close == std::string_view::npos) at.fail("the tag " + quote(line) + " has no closing '>'");
  const std::string name = printable(tag_name(line.substr(1, close - 1))), shown = '<' + name + '>';
  const auto add_note = [&](const std::string& text) {
    notes.emplace_back(InputError(at.file, at.line, text).what());
  };

  const auto* const tag = std::find_if(known_tags.begin(), known_tags.end(),
                                       [&](const KnownTag& known) { return known.name == name; });
  if (tag == known_tags.end()) {
    return add_note("the unknown tag " + shown + " was ignored. The nearest known one is <" +
                    nearest_tag(name) + '>');
  }
  if (tag->only_in.value_or(kind) != kind) {
    return add_note(shown + " was ignored. It belongs in the file of " +
                    (tag->only_in == FileKind::trips ? "trips" : "links"));
  }

  // A spreadsheet puts its delimiter after the tag, and pads the row with more.
  std::string_view value = line.substr(close + 1);
  value.remove_prefix(std::min(value.find_first_not_of(" \t,;"), value.size()));
  value = value.substr(0, value.find_first_of(" \t;"));
  while (value.ends_with(',')) value.remove_suffix(1);
  const auto set = [&](auto& target, auto given) {
    if (target && *target != given) add_note(shown + " replaces an earlier value");
    target = given;
  };
  if (tag->count != nullptr) set(metadata.*tag->count, whole_number(at, shown, value));
  if (tag->number != nullptr) set(metadata.*tag->number, amount(at, shown, value));
  if (metadata.car_equivalent == 0) at.fail(shown + " is 0, but must be positive");
}

}  // namespace support::traffic

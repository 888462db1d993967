#include "tools/traffic/input/link_columns.hpp"

#include <algorithm>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

constexpr std::size_t standard_width = link_column_names.size();

/// The spellings of the published files and of GMNS, for `is_spelling`.
constexpr std::array<std::string_view, standard_width> link_spellings{
    "initnode init tail tailnode from fromnode fromnodeid anode",
    "termnode term head headnode to tonode tonodeid bnode",
    "capacity cap",
    "length len distance dist",
    "freeflowtime freeflowtraveltime fft fftt ftime fftime",
    "b alpha",
    "power beta",
    "speed speedlimit freespeed",
    "toll",
    "linktype type"};

std::optional<std::size_t> link_column_named(std::string_view name) {
  for (std::size_t column = 0; column < standard_width; ++column) {
    if (is_spelling(name, link_spellings[column])) return column;
  }
  return std::nullopt;
}

/// Where blanks separate the names, some also have blanks within them: "Free Flow Time (min)".
std::vector<std::string> names_in_text(std::string_view text) {
  constexpr std::size_t most_words_of_name = 4;
  constexpr std::string_view no_break_space = "\xC2\xA0";
  std::string bare;
  bool in_unit = false;
  for (const char c : text) {
    in_unit = in_unit || c == '(' || c == '[';
    bare += in_unit || c == ',' || c == ';' || c == '|' ? ' ' : c;
    if (bare.ends_with(no_break_space)) bare.replace(bare.size() - no_break_space.size(), bare.size(), " ");
    in_unit = in_unit && c != ')' && c != ']';
  }
  const std::vector<std::string_view> parts = words(bare);
  std::vector<std::string> names;
  for (auto first = parts.begin(); first != parts.end();) {
    auto last = first + std::min<std::ptrdiff_t>(most_words_of_name, parts.end() - first);
    while (last > first + 1 && !link_column_named(join({first, last}, " "))) --last;
    names.push_back(join({first, last}, " "));
    first = last;
  }
  return names;
}

/// Tabs settle where names end, if they give as many as the rows have fields.
std::vector<std::string> names_in_header(std::string_view text, std::size_t width) {
  std::vector<std::string_view> cells = split(text, '\t');
  std::erase_if(cells, [](std::string_view cell) { return cell.empty() || cell == ";"; });
  return cells.size() == width ? std::vector<std::string>(cells.begin(), cells.end()) : names_in_text(text);
}

std::size_t count_known(const std::vector<std::string>& names) {
  return static_cast<std::size_t>(std::count_if(names.begin(), names.end(), [](const std::string& name) {
    return link_column_named(name).has_value();
  }));
}

bool names_column(const std::vector<std::string>& names, LinkColumn column) {
  return std::any_of(names.begin(), names.end(), [&](const std::string& name) {
    return link_column_named(name) == static_cast<std::size_t>(column);
  });
}

/// A comment is a header if most of its words are names: over half if it is as long as a row, or else over
/// two thirds.
std::vector<std::string> header_among(const std::vector<std::string>& comments, std::size_t width) {
  constexpr std::size_t least_names = 4;
  for (auto comment = comments.rbegin(); comment != comments.rend(); ++comment) {
    std::vector<std::string> names = names_in_header(*comment, width);
    const std::size_t known = count_known(names);
    if (known >= least_names && (names.size() == width ? 2 * known > width : 3 * known > 2 * names.size()))
      return names;
  }
  return {};
}

LinkColumns columns_in_standard_order(TableFile& table) {
  LinkColumns columns{.width = table.fields().size()};
  if (columns.width < standard_width) {
    table.position().fail(
        "the row has " + count_of(columns.width, "field") +
        ", but a link needs 10, or a header: " + join({link_column_names.begin(), link_column_names.end()}));
  }
  for (std::size_t column = 0; column < standard_width; ++column) columns.fields[column] = column;
  if (columns.width > standard_width) {
    table.notes().push_back(table.position().file + ": the columns after the tenth were ignored");
  }
  return columns;
}

LinkColumns columns_from_names(const std::vector<std::string>& names, std::size_t width, const Position& at,
                               std::vector<std::string>& notes) {
  LinkColumns columns{.width = width};
  std::vector<std::string> ignored;
  for (std::size_t field = 0; field < names.size(); ++field) {
    const std::optional<std::size_t> column = link_column_named(names[field]);
    if (column && columns.fields[*column]) {
      at.fail("the header names " + std::string(link_column_names[*column]) + " twice");
    }
    if (column) columns.fields[*column] = field;
    if (!column && !names[field].empty()) ignored.push_back(quote(names[field]));
  }
  // Some published headers stop short of the last column.
  for (std::size_t field = names.size(); field < std::min(width, standard_width); ++field) {
    if (!columns.fields[field]) columns.fields[field] = field;
  }
  using enum LinkColumn;
  for (const LinkColumn column : {init_node, term_node, capacity, free_flow_time}) {
    if (columns[column]) continue;
    at.fail("the header " + quote(join(names)) + " has no " +
            std::string(link_column_names[static_cast<std::size_t>(column)]) +
            ". Links need init_node, term_node, capacity and free_flow_time");
  }
  if (!ignored.empty()) notes.push_back(at.file + ": these columns were ignored: " + join(ignored));
  if (!columns[b]) notes.push_back(at.file + ": with no column b, every link has 0.15");
  if (!columns[power]) notes.push_back(at.file + ": with no column power, every link has 4");
  return columns;
}

/// Whether a comment only restates TNTP's order. Where its names cannot be counted off, their order must do.
bool has_standard_order(const std::vector<std::string>& names, std::size_t width) {
  std::size_t least = 0;
  for (std::size_t field = 0; field < names.size(); ++field) {
    const std::optional<std::size_t> column = link_column_named(names[field]);
    if (column && (names.size() == width ? *column != field : *column < least)) return false;
    least = column.value_or(least);
  }
  return width >= standard_width;
}

/// A comment with too many other words to be followed may still be meant as a header.
void note_doubtful_headers(TableFile& table) {
  for (const std::string& comment : table.opening_comments()) {
    const std::vector<std::string> names = names_in_text(comment);
    const bool may_be_header =
        names_column(names, LinkColumn::capacity) && names_column(names, LinkColumn::free_flow_time);
    if (!may_be_header || has_standard_order(names, standard_width)) continue;
    table.notes().push_back(table.position().file +
                            ": the columns were read in TNTP's order, though the comment " + quote(comment) +
                            " may name another");
  }
}

LinkColumns columns_from_comments(TableFile& table) {
  const std::size_t width = table.fields().size();
  const std::vector<std::string> names = header_among(table.opening_comments(), width);
  if (names.empty()) note_doubtful_headers(table);
  if (names.empty() || has_standard_order(names, width)) return columns_in_standard_order(table);
  if (names.size() != width && (count_known(names) < names.size() || names.size() + 1 != width)) {
    table.position().fail("the row has " + count_of(width, "field") +
                          ", but the comment that names the columns has " + count_of(names.size(), "name") +
                          ": " + printable(join(names), 200));
  }
  return columns_from_names(names, width, table.position(), table.notes());
}

}  // namespace

LinkColumns find_link_columns(TableFile& table) {
  table.detect_delimiter();
  if (!table.has_row()) return {};
  const std::vector<std::string_view>& first_row = table.fields();
  if (!are_names(first_row)) return columns_from_comments(table);

  const Position header = table.position();
  const std::string text(table.is_delimited() ? "" : table.text());
  std::vector<std::string> names(first_row.begin(), first_row.end());
  table.advance();
  if (!table.is_delimited()) {
    const std::size_t width = table.has_row() ? table.fields().size() : 0;
    names = names_in_header(text, width);
  }
  return columns_from_names(names, names.size(), header, table.notes());
}

}  // namespace support::traffic

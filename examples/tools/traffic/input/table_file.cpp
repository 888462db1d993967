#include "tools/traffic/input/table_file.hpp"

#include <algorithm>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

/// Enough to reach past the tags and comments of any file.
constexpr std::size_t lines_of_head = 10'000;

std::string_view without_comment(std::string_view line) {
  return trim(line.substr(0, std::min(line.find('~'), line.find('#'))));
}

std::ptrdiff_t filled_cells(std::string_view line, char delimiter) {
  const auto cells = split(line, delimiter);
  return std::count_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); });
}

char commonest_delimiter(std::string_view line) {
  const auto count = [&](char mark) { return std::count(line.begin(), line.end(), mark); };
  return std::max({',', ';', '|'}, [&](char a, char b) { return count(a) < count(b); });
}

std::string with_points(std::string_view cell) {
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  return text;
}

/// As in 0,15 or 1234,567, but not in 1,234, where the comma may set thousands apart.
bool has_sure_decimal_comma(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos || !parse_number(with_points(cell))) return false;
  const std::size_t first = cell.find_first_not_of("+-");
  return cell.size() != comma + 4 || comma > first + 3 || cell[first] == '0';
}

}  // namespace

TableFile::TableFile(LineReader& lines, FileKind kind)
    : lines_(lines), kind_(kind), head_(lines, lines_of_head), rows_(head_, no_delimiter, 1, &lines) {
  rows_.treat_quotes_as(Quotes::text);
  advance();
}

void TableFile::advance() {
  while (rows_.next()) {
    const std::string_view first = rows_.cells().front();
    const bool is_row = is_delimited() ? !rows_.commented() && !first.starts_with('~') : take_text(first);
    if (!is_row) continue;
    has_row_ = true;
    return;
  }
  has_row_ = false;
}

/// False for a line that holds no row.
bool TableFile::take_text(std::string_view line) {
  if (line.starts_with('~') || may_be_comment(line)) {
    if (!has_row_) comments_.emplace_back(trim(line.substr(1)));
    return false;
  }
  text_ = without_comment(line);
  if (text_.starts_with('<')) read_tag(position(), text_, kind_, metadata_, notes_);
  return !text_.starts_with('<') && text_.find_first_not_of(",; \t") != std::string_view::npos;
}

const std::vector<std::string_view>& TableFile::fields() {
  if (is_delimited()) {
    fields_ = rows_.cells();
    fields_.resize(fields_.size() + rows_.trailing_empty_cells());
    if (has_decimal_commas_) replace_decimal_commas();
    return fields_;
  }
  const std::size_t close = text_.find(';');
  if (text_.find_first_not_of("; \t", close) != std::string_view::npos) {
    position().fail(quote(trim(text_.substr(close + 1))) +
                    " follows the ';' that closes the row. Fields are " +
                    "separated by spaces or tabs, and a comment starts with '~'");
  }
  return fields_ = words(text_.substr(0, close));
}

std::vector<std::string_view> TableFile::filled_fields() {
  std::vector<std::string_view> filled = fields();
  while (!filled.empty() && filled.back().empty()) filled.pop_back();
  return filled;
}

const std::vector<std::string_view>& TableFile::fields_of_width(std::size_t width) {
  std::size_t size = fields().size();
  while (size > width && fields_[size - 1].empty()) --size;
  if (size == width) return fields_;
  position().fail("the row has " + count_of(size, "field") + ", but those above have " +
                  std::to_string(width));
}

void TableFile::replace_decimal_commas() {
  respelt_.resize(fields_.size());
  for (std::size_t k = 0; k < fields_.size(); ++k) {
    respelt_[k] = with_points(fields_[k]);
    if (!parse_number(respelt_[k])) continue;
    if (fields_[k].find('.') != std::string_view::npos) {
      position().fail(quote(fields_[k]) +
                      " has a point, but other numbers have a decimal comma. Write them all " +
                      "with one decimal mark, and no thousands separator");
    }
    fields_[k] = respelt_[k];
  }
}

bool TableFile::shows_decimal_commas() const {
  if (delimiter_ == ',') return false;
  for (Rows rows(head_, delimiter_, rows_.line()); rows.next();) {
    if (!rows.commented() && std::any_of(rows.cells().begin(), rows.cells().end(), has_sure_decimal_comma))
      return true;
  }
  return false;
}

/// A title is a few lines of one cell each that start with no number, above a header of several cells.
void TableFile::skip_title() {
  constexpr std::size_t most_lines = 10;
  const std::size_t first = rows_.line(), last = std::min(head_.lines.size(), first + most_lines);
  for (std::size_t line = first; line <= last; ++line) {
    const std::string_view text = without_comment(head_.lines[line - 1]);
    if (const char mark = commonest_delimiter(text); filled_cells(text, mark) > 1) {
      if (parse_number(split(text, mark).front())) return;
      if (line > first)
        notes_.push_back(head_.file + ": the text above line " + std::to_string(line) +
                         " was taken for a title");
      while (has_row_ && rows_.line() < line) advance();
      return;
    }
    if (const auto parts = words(text); !parts.empty() && parse_number(parts.front())) return;
  }
}

void TableFile::detect_delimiter() {
  if (!has_row_ || rows_.line() > head_.lines.size()) return;
  // Excel's way to name the delimiter.
  if (text_.size() <= 5 && text_.starts_with("sep=")) advance();
  if (has_row_) skip_title();
  if (!has_row_ || rows_.line() > head_.lines.size()) return;
  // In a TNTP row a semicolon closes the row, and a comma can only be a mistake within a field.
  const char mark = commonest_delimiter(text_);
  const auto cells = split(text_, mark);
  const auto is_one_word = [](std::string_view cell) { return words(cell).size() <= 1; };
  if (filled_cells(text_, mark) >= 2 &&
      (are_names(words(text_)) || std::all_of(cells.begin(), cells.end(), is_one_word))) {
    delimiter_ = mark;
  } else if (text_.find('\t') != std::string_view::npos && !has_tntp_rows()) {
    delimiter_ = '\t';
  } else {
    return;
  }
  has_decimal_commas_ = shows_decimal_commas();
  rows_ = Rows(head_, delimiter_, rows_.line(), &lines_);
  advance();
}

/// A table has a header, and as many tabs in its next row, which no semicolon closes.
bool TableFile::has_tntp_rows() const {
  const std::string& first = head_.lines[rows_.line() - 1];
  const auto next =
      std::find_if(head_.lines.begin() + static_cast<std::ptrdiff_t>(rows_.line()), head_.lines.end(),
                   [](const std::string& line) { return !without_comment(line).empty(); });
  if (next == head_.lines.end() || text_.ends_with(';') || without_comment(*next).ends_with(';')) return true;
  if (kind_ == FileKind::trips) return next->find('\t') == std::string::npos;
  return !are_names(split(first, '\t')) ||
         std::count(first.begin(), first.end(), '\t') != std::count(next->begin(), next->end(), '\t');
}

bool are_names(const std::vector<std::string_view>& fields) {
  return std::none_of(fields.begin(), fields.end(),
                      [](std::string_view field) { return parse_number(field).has_value(); });
}

bool is_spelling(std::string_view name, std::string_view spellings) {
  std::string plain = lower_case(name.substr(0, name.find_first_of("([")));
  std::erase_if(plain, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  const auto known = words(spellings);
  return std::find(known.begin(), known.end(), plain) != known.end();
}

std::vector<std::size_t> columns_named(const std::vector<std::string_view>& names,
                                       std::string_view spellings) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (is_spelling(names[k], spellings)) columns.push_back(k);
  }
  return columns;
}

}  // namespace support::traffic

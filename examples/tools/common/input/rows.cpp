#include "tools/common/input/rows.hpp"

#include <algorithm>

#include "tools/common/text.hpp"

namespace support {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Where the quote stands that closes a cell, or npos.
std::size_t closing_quote(std::string_view text) {
  std::size_t mark = text.find('"');
  while (mark != std::string_view::npos && text.substr(mark + 1).starts_with('"'))
    mark = text.find('"', mark + 2);
  return mark;
}

/// For each cell of a line whose quotes are text, whether it looks like a number.
std::vector<bool> numbers_among(std::string_view line, char delimiter) {
  std::vector<bool> numbers;
  for (const std::string_view cell : delimiter == blanks ? words(line) : split(line, delimiter)) {
    numbers.push_back(cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos &&
                      cell.find_first_of("0123456789") != std::string_view::npos);
  }
  return numbers;
}

/// Two lines are as wide, and have numbers in the same columns: in two, or in the only one of the first.
bool are_rows_alike(const std::vector<bool>& first, const std::vector<bool>& second) {
  if (first.size() != second.size()) return false;
  std::ptrdiff_t shared = 0;
  for (std::size_t j = 0; j < first.size(); ++j) shared += first[j] && second[j] ? 1 : 0;
  return shared >= std::clamp<std::ptrdiff_t>(std::count(first.begin(), first.end(), true), 1, 2);
}

}  // namespace

Head::Head(LineReader& reader, std::size_t most_lines) : file(reader.name()) {
  // Empty lines and comments do not count, so that the head reaches the data.
  for (std::size_t count = 0, bytes = 0; count < 5 || (count < most_lines && bytes < (1 << 18));) {
    const auto line = reader.next();
    is_whole = !line;
    if (!line) break;
    lines.emplace_back(*line);
    const std::string_view text = line->substr(std::min(line->find_first_not_of(" \t,;|"), line->size()));
    if (lines.size() < 100'000 && (text.empty() || may_be_comment(text))) continue;
    ++count;
    bytes += line->size();
  }
}

std::optional<std::string_view> Rows::next_text() {
  if (lines_taken_ < head_->lines.size()) return head_->lines[lines_taken_++];
  if (rest_ == nullptr) return std::nullopt;
  lines_taken_ = rest_->line_number() + 1 - ahead_.size();
  if (ahead_.empty()) return rest_->next();
  held_ = std::move(ahead_.front());
  ahead_.pop_front();
  return held_;
}

std::optional<std::string_view> Rows::peek(std::size_t lines_ahead) {
  const std::size_t in_head = head_->lines.size() - std::min(lines_taken_, head_->lines.size());
  if (lines_ahead < in_head) return head_->lines[lines_taken_ + lines_ahead];
  while (ahead_.size() <= lines_ahead - in_head) {
    const auto line = rest_ != nullptr ? rest_->next() : std::nullopt;
    if (!line) return std::nullopt;
    ahead_.emplace_back(*line);
  }
  return ahead_[lines_ahead - in_head];
}

bool Rows::next() {
  while (const auto text = next_text()) {
    line_ = lines_taken_;
    commented_ = may_be_comment(*text);
    labels_.clear();
    if (!split_plain(*text)) split_quoted(*text);
    for (trailing_ = 0; !cells_.empty() && cells_.back().empty(); ++trailing_) cells_.pop_back();
    if (!cells_.empty()) return true;
  }
  return false;
}

void Rows::check_width(std::size_t width) const {
  if (width <= most_columns) return;
  throw InputError(head_->file, line_, "has more than the limit of " + count_of(most_columns, "column"));
}

std::size_t Rows::cell_end(std::string_view text) const {
  std::size_t end = 0;
  if (delimiter_ == blanks) {
    while (end < text.size() && !is_blank(text[end])) ++end;
    return end;
  }
  return std::min(text.find(delimiter_), text.size());
}

/// False if a cell starts with a quote.
bool Rows::split_plain(std::string_view text) {
  cells_.clear();
  for (;;) {
    const std::size_t end = cell_end(text);
    const std::string_view cell = trim({text.data(), end});
    if (cell.starts_with('"') && quotes_ != Quotes::text) return false;
    if (delimiter_ != blanks || !cell.empty()) cells_.emplace_back(cell.data(), cell.size());
    check_width(cells_.size());
    if (end == text.size()) return true;
    text.remove_prefix(end + 1);
  }
}

bool Rows::ends_cell(std::string_view text) const { return trim(text.substr(0, cell_end(text))).empty(); }

/// Follows a quote that its line leaves open after `size` bytes.
std::optional<StrayQuote> Rows::find_stray(std::size_t size) {
  const std::vector<bool> opening = numbers_among(held_, delimiter_);
  const auto stray = [&](const std::string& cause, bool is_closed = false) {
    return StrayQuote(head_->file, lines_taken_, "opens a quote that " + cause, is_closed);
  };
  std::size_t swallowed = 0;
  for (std::size_t ahead = 0; size <= LineReader::longest_line; ++ahead) {
    const auto line = peek(ahead);
    if (!line) break;
    size += line->size() + sizeof(std::string);
    const std::size_t mark = closing_quote(*line);
    if (swallowed == 0 && quotes_ == Quotes::judged) {
      const std::vector<bool> numbers = numbers_among(*line, delimiter_);
      const bool is_row = mark == std::string_view::npos && numbers.size() == columns_ &&
                          std::count(numbers.begin(), numbers.end(), true) >= 2;
      if (is_row || are_rows_alike(opening, numbers)) swallowed = lines_taken_ + ahead + 1;
    }
    if (swallowed > 0 && delimiter_ == '\t') break;
    if (mark == std::string_view::npos) continue;
    if (!ends_cell(line->substr(mark + 1))) return stray("is not closed at the end of a cell");
    if (swallowed == 0) return std::nullopt;
    return stray("would swallow line " + std::to_string(swallowed) + ", which looks like a row", true);
  }
  return stray("is never closed");
}

/// `text` is the rest of the line, from the start of a cell.
bool Rows::opens_quoted_cell(std::string_view text) {
  if (!text.starts_with('"')) return false;
  text.remove_prefix(1);
  const bool may_be_text = delimiter_ == '\t' && quotes_ == Quotes::judged;
  if (const std::size_t mark = closing_quote(text); mark != std::string_view::npos) {
    if (!may_be_text) return true;
    const bool joins_cells =
        columns_ > 0 && held_cells_ == columns_ && text.substr(0, mark).find('\t') != std::string_view::npos;
    return !joins_cells && ends_cell(text.substr(mark + 1));
  }
  if (commented_) return true;
  const auto stray = find_stray(unquoted_.size() + text.size());
  if (stray && !may_be_text) throw StrayQuote(*stray);
  return !stray;
}

void Rows::split_quoted(std::string_view text) {
  if (text.data() != held_.data()) held_ = text;
  text = held_;
  held_cells_ = static_cast<std::size_t>(std::count(text.begin(), text.end(), delimiter_)) + 1;
  unquoted_.clear();
  ends_.clear();
  for (;;) {
    while (!text.empty() && is_blank(text[0]) && (delimiter_ != '\t' || text[0] == ' '))
      text.remove_prefix(1);
    const bool quoted = opens_quoted_cell(text);
    if (quoted) text = take_quoted(text.substr(1));
    const std::size_t end = cell_end(text);
    const std::string_view bare = trim(text.substr(0, end));
    unquoted_ += quoted && !bare.empty() ? std::string_view(text.data(), bare.data() + bare.size()) : bare;
    ends_.push_back(unquoted_.size());
    check_width(ends_.size());
    if (end == text.size()) break;
    text.remove_prefix(end + 1);
  }
  cells_.clear();
  std::size_t start = 0;
  for (const std::size_t end : ends_) {
    labels_.push_back(std::string_view(unquoted_).substr(start, end - start));
    cells_.push_back(trim(labels_.back()));
    start = end;
  }
}

/// Takes a cell up to its closing quote, and returns the rest of the line on which that stands.
std::string_view Rows::take_quoted(std::string_view text) {
  for (;;) {
    const std::size_t mark = text.find('"');
    unquoted_ += text.substr(0, mark);
    if (mark != std::string_view::npos) {
      text.remove_prefix(mark + 1);
      if (!text.starts_with('"')) return text;
      unquoted_ += '"';
      text.remove_prefix(1);
    } else if (commented_) {
      return {};
    } else {
      unquoted_ += '\n';
      text = next_text().value();
      if (text.data() != held_.data()) held_ = text;
      text = held_;
      held_cells_ = 0;
    }
  }
}

}  // namespace support

#include "tools/common/input/rows.hpp"

#include <algorithm>

#include "tools/common/text.hpp"

namespace support {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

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
  lines_taken_ = rest_->line_number() + 1;
  return rest_->next();
}

bool Rows::next() {
  while (const auto text = next_text()) {
    line_ = lines_taken_;
    commented_ = may_be_comment(*text);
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
    if (cell.starts_with('"')) return false;
    if (delimiter_ != blanks || !cell.empty()) cells_.emplace_back(cell.data(), cell.size());
    check_width(cells_.size());
    if (end == text.size()) return true;
    text.remove_prefix(end + 1);
  }
}

void Rows::split_quoted(std::string_view text) {
  unquoted_.clear();
  ends_.clear();
  for (;;) {
    while (!text.empty() && is_blank(text[0]) && (delimiter_ != '\t' || text[0] == ' '))
      text.remove_prefix(1);
    const std::size_t opened = lines_taken_;
    if (text.starts_with('"')) text = take_quoted(text.substr(1));
    const std::size_t end = cell_end(text);
    if (lines_taken_ > opened && !trim(text.substr(0, end)).empty()) {
      throw InputError(head_->file, opened, "opens a quote that is not closed at the end of a cell");
    }
    unquoted_ += text.substr(0, end);
    ends_.push_back(unquoted_.size());
    check_width(ends_.size());
    if (end == text.size()) break;
    text.remove_prefix(end + 1);
  }
  cells_.clear();
  std::size_t start = 0;
  for (const std::size_t end : ends_) {
    cells_.push_back(trim(std::string_view(unquoted_).substr(start, end - start)));
    start = end;
  }
}

/// Takes a cell up to its closing quote, and returns the rest of the line on which that stands.
std::string_view Rows::take_quoted(std::string_view text) {
  const std::size_t opened = lines_taken_;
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
    } else if (const auto more = next_text(); more && unquoted_.size() <= LineReader::longest_line) {
      unquoted_ += '\n';
      text = *more;
    } else {
      throw InputError(head_->file, opened, "opens a quote that is never closed");
    }
  }
}

}  // namespace support

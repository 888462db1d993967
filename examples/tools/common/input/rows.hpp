// The rows of a delimited table, such as CSV:
//
//   const Head head(lines, 100);                      // head.lines show the delimiter
//   for (Rows rows(head, ',', 1, &lines); rows.next();) use(rows.cells(), rows.line());
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/input/line_reader.hpp"

namespace support {

inline constexpr std::size_t most_columns = 1'000'000;

/// The delimiter that stands for any run of spaces and tabs, and the one of a file with a single column.
inline constexpr char blanks = ' ', no_delimiter = '\n';

/// The line starts with #, % or //.
inline bool may_be_comment(std::string_view line) {
  while (line.starts_with(' ')) line.remove_prefix(1);
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

/// The first lines of a file, from which its layout is told.
struct Head {
  Head(LineReader& reader, std::size_t most_lines);

  std::string file;
  std::vector<std::string> lines;
  bool is_whole = false;  ///< The file is known to end here.
};

/// What a quote at the start of a cell means.
enum class Quotes {
  /// It quotes the cell, unless it is never closed or would swallow other rows. Such a stray quote is text
  /// between tabs, where most programs quote nothing, and a StrayQuote elsewhere.
  judged,
  trusted,  ///< It quotes the cell, whatever that holds.
  text,
};

struct StrayQuote : InputError {
  StrayQuote(const std::string& file, std::size_t line, const std::string& cause, bool closed)
      : InputError(file, line, cause), is_closed(closed) {}

  bool is_closed;  ///< So it may be trusted.
};

/// Splits lines into rows of trimmed cells. A quoted cell may hold delimiters, line ends and doubled quotes.
/// Rows whose cells are all empty are passed over.
class Rows {
 public:
  /// The rows of `head` from line `first_line` on, and then those of `rest`, if that is given.
  Rows(const Head& head, char delimiter, std::size_t first_line = 1, LineReader* rest = nullptr)
      : head_(&head), rest_(rest), delimiter_(delimiter), lines_taken_(first_line - 1) {}

  void treat_quotes_as(Quotes quotes) { quotes_ = quotes; }

  /// The table's width helps to tell a stray quote.
  void expect_columns(std::size_t count) { columns_ = count; }

  /// Moves to the next row. False at the end.
  bool next();

  /// The next row starts at the next line of `rest`.
  bool is_past_head() const { return lines_taken_ >= head_->lines.size() && ahead_.empty(); }

  /// Valid until the next row. The last is not empty.
  const std::vector<std::string_view>& cells() const { return cells_; }

  /// The same with the spaces that stand inside quotes.
  const std::vector<std::string_view>& labels() const { return labels_.empty() ? cells_ : labels_; }

  std::size_t trailing_empty_cells() const { return trailing_; }

  /// Where the row starts, and where the next may start.
  std::size_t line() const { return line_; }
  std::size_t next_line() const { return lines_taken_ + 1; }

  /// The row may be a comment, so its cells never go on to the next line.
  bool commented() const { return commented_; }

 private:
  std::optional<std::string_view> next_text();
  std::optional<std::string_view> peek(std::size_t lines_ahead);
  bool opens_quoted_cell(std::string_view text);
  std::optional<StrayQuote> find_stray(std::size_t size);
  bool ends_cell(std::string_view text) const;
  bool split_plain(std::string_view text);
  void split_quoted(std::string_view text);
  std::string_view take_quoted(std::string_view text);
  std::size_t cell_end(std::string_view text) const;
  void check_width(std::size_t width) const;

  const Head* head_;
  LineReader* rest_;
  char delimiter_;
  std::size_t lines_taken_, line_ = 0, trailing_ = 0, columns_ = 0;
  Quotes quotes_ = Quotes::judged;
  bool commented_ = false;
  std::vector<std::string_view> cells_, labels_;
  std::deque<std::string> ahead_;  ///< Lines of `rest` that were looked at but not yet taken.
  std::string held_;               ///< The current line, where `rest` may have moved past it.
  std::size_t held_cells_ = 0;     ///< Its cells, if quotes are text.
  std::string unquoted_;           ///< The cells of a row with quotes, end to end.
  std::vector<std::size_t> ends_;  ///< Where each of them ends.
};

}  // namespace support

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/input/rows.hpp"
#include "tools/traffic/input/metadata.hpp"

namespace support::traffic {

/// The rows of a TNTP file or of a delimited table, without its tags and comments. It starts at the first
/// row.
class TableFile {
 public:
  TableFile(LineReader& lines, FileKind kind);
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;

  bool has_row() const { return has_row_; }
  void advance();

  /// The row as text, in a TNTP file.
  std::string_view text() const { return text_; }

  /// The row's fields, with those that a delimited row leaves empty at its end. Decimal commas become points.
  const std::vector<std::string_view>& fields();

  /// The same without the empty fields at the end.
  std::vector<std::string_view> filled_fields();

  /// The row's fields, which must be `width` but for empty ones at the end.
  const std::vector<std::string_view>& fields_of_width(std::size_t width);

  /// At the first row: if it has commas, semicolons or the like between its fields, reads it and the rest as
  /// a delimited table. Tabs count unless the rows have TNTP's layout. A title above the table is passed
  /// over.
  void detect_delimiter();
  bool is_delimited() const { return delimiter_ != blanks; }

  Position position() const { return {head_.file, rows_.line()}; }
  const Metadata& metadata() const { return metadata_; }
  /// The comments before the first row, without their marks.
  const std::vector<std::string>& opening_comments() const { return comments_; }
  /// What the user should hear of, though it is no fault.
  std::vector<std::string>& notes() { return notes_; }

 private:
  bool take_text(std::string_view line);
  bool has_tntp_rows() const;
  void skip_title();
  bool shows_decimal_commas() const;
  void replace_decimal_commas();

  LineReader& lines_;
  FileKind kind_;
  Head head_;
  Rows rows_;
  char delimiter_ = blanks;
  bool has_row_ = false, has_decimal_commas_ = false;
  std::string_view text_;
  std::vector<std::string_view> fields_;
  Metadata metadata_;
  std::vector<std::string> comments_, notes_, respelt_;
};

/// Whether none of the fields is a number.
bool are_names(const std::vector<std::string_view>& fields);

/// Whether the letters and digits of a column's name, in lower case and without a unit in brackets, are one
/// of the words of `spellings`.
bool is_spelling(std::string_view name, std::string_view spellings);

/// The positions of the names that are one of the `spellings`.
std::vector<std::size_t> columns_named(const std::vector<std::string_view>& names,
                                       std::string_view spellings);

}  // namespace support::traffic

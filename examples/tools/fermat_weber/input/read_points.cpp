#include "tools/fermat_weber/input/read_points.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <memory>

#include "tools/common/input/foreign_formats.hpp"
#include "tools/common/input/json_document.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/json_records.hpp"
#include "tools/fermat_weber/input/plain_rows.hpp"
#include "tools/fermat_weber/input/point_reader.hpp"
#include "tools/fermat_weber/input/tsplib.hpp"

namespace support::weber {
namespace {

/// Asks for huge pages where there are such, because faults on small ones slow the reading.
void reserve_numbers(std::vector<double>& numbers, std::size_t count) {
  numbers.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  void* start = numbers.data();
  std::size_t bytes = count * sizeof(double);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr) madvise(start, bytes, MADV_HUGEPAGE);
#endif
}

/// Room for the rows that the file's size suggests, which spares the copies of a growing vector.
void reserve_rows(PointTable& table, const Head& head, std::size_t file_size) {
  const bool weighted = !table.schema.weight.empty();
  const std::size_t numbers = table.dimension() + (weighted ? 1 : 0);
  std::size_t bytes = 0;
  for (const std::string& line : head.lines) bytes += line.size() + 1;
  const std::size_t line_size = std::max(bytes / head.lines.size(), 2 * numbers);
  const std::size_t rows = std::min(file_size / line_size * 9 / 8, (std::size_t{1} << 27) / numbers);
  reserve_numbers(table.coordinates, rows * table.dimension());
  if (weighted) reserve_numbers(table.weights, rows);
}

PointTable no_points(const std::string& file) {
  PointTable nothing;
  nothing.notes = {file + ": 0 points"};
  return nothing;
}

PointTable read_delimited(const Head& head, LineReader& lines, const ReadOptions& options) {
  const Layout layout = find_layout(head, options);
  if (layout.columns.empty()) return no_points(head.file);
  PointReader reader(head.file, layout, options);
  reserve_rows(reader.table(), head, lines.size());
  PlainRows plain(reader.fields(), layout, reader.group_column());
  Rows rows(head, layout.delimiter, layout.first_line, &lines);
  rows.treat_quotes_as(layout.quotes);
  rows.expect_columns(layout.columns.size());
  std::size_t first_long_row = 0;
  try {
    while (rows.next()) {
      if (first_long_row == 0 && rows.next_line() > rows.line() + 1) first_long_row = rows.line();
      reader.take({.cells = rows.cells(),
                   .labels = rows.labels(),
                   .width = rows.cells().size() + rows.trailing_empty_cells(),
                   .line = rows.line(),
                   .commented = rows.commented()});
      if (rows.is_past_head() && !reader.must_refuse()) plain.read(lines, reader.table());
    }
  } catch (const InputError&) {
    if (!reader.must_refuse()) throw;  // otherwise an earlier row is at fault
  }
  PointTable table = std::move(reader).finish();
  if (first_long_row > 0) {
    table.notes.push_back(head.file + ": a quoted cell spans several lines, first at line " +
                          std::to_string(first_long_row));
  }
  return table;
}

/// As a table, its brackets would be text and a part of its numbers the points.
void refuse_commented_json(const Head& head) {
  for (std::size_t i = 0; i < head.lines.size(); ++i) {
    const std::string_view line = trim(head.lines[i]);
    if (line.empty() || may_be_comment(line) || line.find_first_of("/*`") == 0) continue;
    if (i == 0 || !starts_like_json(line)) return;
    throw InputError(head.file, i + 1, "starts JSON, which has no comments: remove the lines above it");
  }
}

PointTable read_records(Records records, const std::string& file, const ReadOptions& options) {
  if (records.size() == 0) return no_points(file);
  const Layout layout = records.layout(options.sample_lines);
  PointReader reader(file, layout, options);
  for (std::size_t i = 0; i < records.size(); ++i) reader.take(records.row(i));
  return std::move(reader).finish();
}

}  // namespace

PointTable read_points(LineReader& lines, const ReadOptions& options) {
  refuse_markup(lines.name(), lines.opening());
  if (options.delimiter == 0 && starts_like_json(lines.opening()))
    return read_records(read_json_records(lines), lines.name(), options);
  const Head head(lines, options.sample_lines);
  if (options.delimiter == 0) refuse_commented_json(head);
  if (is_tsplib(head)) return read_records(read_tsplib(head, lines), head.file, options);
  try {
    return read_delimited(head, lines, options);
  } catch (const StrayQuote& stray) {
    throw InputError(stray.what() + std::string(" (--quotes no takes quotes for text") +
                     (stray.is_closed ? ", and --quotes yes takes the lines for one cell)" : ")"));
  }
}

}  // namespace support::weber

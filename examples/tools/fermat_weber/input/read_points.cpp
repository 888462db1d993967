#include "tools/fermat_weber/input/read_points.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/plain_rows.hpp"
#include "tools/fermat_weber/input/selection.hpp"
#include "tools/fermat_weber/input/totals.hpp"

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

class PointReader {
 public:
  PointReader(LineReader& lines, const Head& head, const Layout& layout, const ReadOptions& options)
      : lines_(lines),
        options_(options),
        layout_(layout),
        selection_(select_columns(layout, options, head.file)),
        rows_(head, layout.delimiter, layout.first_line, &lines) {
    table_.schema.file = head.file;
    choose_fields();
    presume_marks();
    reserve(head, lines.size());
  }

  PointTable read() && {
    PlainRows plain(fields_, layout_.columns.size(), selection_.group, layout_.delimiter);
    while (rows_.next()) {
      take_row();
      if (rows_.is_past_head()) plain.read(lines_, table_);
    }
    settle_doubts();
    write_notes();
    return std::move(table_);
  }

 private:
  void choose_fields() {
    Schema& schema = table_.schema;
    schema.named = layout_.has_header;
    schema.geographic = selection_.latitude && !options_.planar;
    if (schema.geographic) selection_.coordinates = {*selection_.latitude, *selection_.longitude};
    for (const std::size_t j : selection_.coordinates) {
      schema.coordinates.push_back(column_title(layout_, j));
      fields_.push_back({j});
      if (j == selection_.latitude) fields_.back().quantity = Quantity::latitude;
      if (j == selection_.longitude) fields_.back().quantity = Quantity::longitude;
      if (!schema.geographic) continue;
      fields_.back().high = j == selection_.latitude ? 90 : 360;
      fields_.back().low = -fields_.back().high;
    }
    if (selection_.weight) {
      schema.weight = column_title(layout_, *selection_.weight);
      fields_.push_back({*selection_.weight, Quantity::weight, 0});
    }
    if (selection_.group) schema.group = column_title(layout_, *selection_.group);
    row_.resize(fields_.size());
    // A row that lacks a numeric column may have lost any cell, and so have shifted.
    for (std::size_t j = 0; j < layout_.columns.size(); ++j) {
      if (layout_.columns[j].numeric) least_cells_ = j + 1;
    }
  }

  /// Without semicolons or any sign of decimal commas, 1.234 has a decimal point.
  /// Between tabs, 1.200 above 950 is such a sign.
  void presume_marks() {
    const auto has_commas = [&](const Field& field) {
      const Column& column = layout_.columns[field.column];
      return column.decimal_commas || (column.may_group_by_points && layout_.delimiter != ',');
    };
    trusts_points_ = layout_.delimiter != ';' && std::none_of(fields_.begin(), fields_.end(), has_commas);
    for (Field& field : fields_) field.evidence.mark = options_.decimal;
  }

  /// Room for the rows that the file's size suggests, which spares the copies of a growing vector.
  void reserve(const Head& head, std::size_t file_size) {
    std::size_t bytes = 0;
    for (const std::string& line : head.lines) bytes += line.size() + 1;
    const std::size_t line_size = std::max(bytes / head.lines.size(), 2 * fields_.size());
    const std::size_t rows = std::min(file_size / line_size * 9 / 8, (std::size_t{1} << 27) / fields_.size());
    reserve_numbers(table_.coordinates, rows * table_.dimension());
    if (selection_.weight) reserve_numbers(table_.weights, rows);
  }

  std::string_view cell(std::size_t column) const {
    return column < rows_.cells().size() ? rows_.cells()[column] : std::string_view{};
  }

  void take_row() {
    if (rows_.commented() && is_comment()) return;
    if (read_row()) {
      keep_row();
    } else if (!repeats_header()) {
      refuse_row();
    }
  }

  /// A row that starts with a comment mark may also be a label like "#12", or an error like "#REF!".
  bool is_comment() {
    if (options_.comments == "no" || (is_placeholder(cell(0)) && rows_.cells().size() > 1)) return false;
    const bool spaced =
        cell(0).size() > 1 && cell(0)[cell(0).find_first_not_of("#%/") % cell(0).size()] == ' ';
    const auto has_number = [&](const Field& field) { return is_numeric(cell(field.column)); };
    const bool fits = rows_.cells().size() <= layout_.columns.size() &&
                      std::all_of(fields_.begin(), fields_.end(), has_number);
    if (options_.comments.empty() && fits && !spaced) {
      fail("starts with " + quote(cell(0)) +
           ", which may be a label or a comment: say which with --comments yes or no");
    }
    ++comments_;
    return true;
  }

  bool repeats_header() {
    const auto is_name = [](std::string_view text, const Column& column) { return text == column.name; };
    const auto& cells = rows_.cells();
    if (!std::equal(cells.begin(), cells.end(), layout_.columns.begin(), layout_.columns.end(), is_name))
      return false;
    ++repeated_headers_;
    return true;
  }

  /// Fills `row_`, or sets `fault_` and returns false.
  bool read_row() {
    const std::size_t cells = rows_.cells().size();
    if (cells > layout_.columns.size()) return has_wrong_width();
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      if (!read_cell(fields_[i], row_[i])) return false;
    }
    if (selection_.group && cell(*selection_.group).empty()) return has_fault(*selection_.group, "is empty");
    if (cells + rows_.trailing_empty_cells() < least_cells_) return has_wrong_width();
    if (cells == fields_.size() || !totals_.passes(rows_.cells(), row_, table_)) return true;
    fault_ = "holds the totals of the rows above it, not a point";
    return false;
  }

  bool read_cell(const Field& field, Spelling& number) {
    const std::string_view text = cell(field.column);
    auto spelling = read_number(text);
    if (!spelling && field.is_angle()) {
      if (const auto angle = read_angle(text, field.quantity == Quantity::latitude ? "ns" : "ew"))
        spelling = {*angle};
    }
    if (!spelling) return has_fault(field.column, text.empty() ? "is empty" : "is not a finite number");
    number = *spelling;
    if (!field.allows(number.value)) {
      return has_fault(field.column, !field.is_angle() ? "is a negative weight"
                                                       : "is beyond " + format_number(field.high) +
                                                             " degrees; for a plane, use --planar");
    }
    // No angle has thousands.
    if (field.is_angle()) number.doubtful = false;
    const char mark = field.evidence.mark;
    if (field.is_angle() || number.mark == mark || number.mark == 0 || mark == 0 || number.doubtful)
      return true;
    if (options_.decimal != 0)
      return has_fault(field.column, "is not a number under --decimal " + quote({&mark, 1}));
    has_fault(field.column, "has another decimal mark than the rows above: choose one with --decimal");
    fail(fault_);
  }

  bool has_fault(std::size_t column, std::string_view cause) {
    const std::string& name = layout_.columns[column].name;
    fault_ = "column " + std::to_string(column + 1) + (name.empty() ? "" : " (" + printable(name) + ")") +
             ": " + (cell(column).empty() ? "the value" : quote(cell(column))) + ' ' + std::string(cause);
    return false;
  }

  bool has_wrong_width() {
    fault_ = "has " + count_of(rows_.cells().size(), "cell") + ", but the table has " +
             count_of(layout_.columns.size(), "column") + "; a cell that holds the delimiter needs quotes";
    return false;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(table_.schema.file, rows_.line(), cause);
  }

  void refuse_row() {
    if (!options_.skip_invalid) fail(fault_ + " (--skip-invalid skips such rows)");
    if (table_.skipped++ == 0) first_skipped_ = "line " + std::to_string(rows_.line()) + ": " + fault_;
  }

  void keep_row() {
    const std::size_t row = table_.size();
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      Field& field = fields_[i];
      if (trusts_points_ && row_[i].mark == '.' && field.evidence.mark == 0) row_[i].doubtful = false;
      field.evidence.weigh(row_[i], cell(field.column), row, rows_.line());
      (field.quantity == Quantity::weight ? table_.weights : table_.coordinates).push_back(row_[i].value);
    }
    if (selection_.group) table_.groups.push_back(table_.labels.number_of(cell(*selection_.group)));
  }

  void settle_doubts() {
    std::string sure;
    for (const Field& field : fields_) {
      if (sure.find(field.evidence.mark) == std::string::npos) sure += field.evidence.mark;
    }
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const MarkEvidence& evidence = fields_[i].evidence;
      if (evidence.doubts.empty()) continue;
      const char mark = evidence.mark != 0 ? evidence.mark : infer_mark(evidence, sure, layout_.delimiter);
      if (mark == 0) {
        throw InputError(
            table_.schema.file, evidence.first_doubt_line,
            "column " + std::to_string(fields_[i].column + 1) + ": " + quote(evidence.first_doubt) +
                " may have decimals or thousands: name the decimal mark with --decimal . or --decimal ,");
      }
      for (const auto& [row, read_with] : evidence.doubts) {
        double& value =
            i < table_.dimension() ? table_.coordinates[row * table_.dimension() + i] : table_.weights[row];
        if (read_with != mark) value = as_thousands(value);
      }
    }
  }

  void write_notes() {
    const auto add = [&](const std::string& text) {
      table_.notes.push_back(table_.schema.file + ": " + text);
    };
    add(count_of(table_.size(), "point") + "; " + describe(layout_, selection_));
    for (const std::size_t line : layout_.title_lines)
      add("line " + std::to_string(line) + " is taken for a title");
    if (comments_ > 0) add("passed over " + count_of(comments_, "comment") + " among the rows");
    if (repeated_headers_ > 0) add("passed over " + count_of(repeated_headers_, "repeated header"));
    if (table_.skipped > 0)
      add("skipped " + count_of(table_.skipped, "invalid row") + ", the first at " + first_skipped_);
  }

  LineReader& lines_;
  const ReadOptions& options_;
  const Layout& layout_;
  Selection selection_;
  Rows rows_;
  std::vector<Field> fields_;  ///< The coordinates, then the weight.
  std::vector<Spelling> row_;
  PointTable table_;
  TotalsTest totals_;
  bool trusts_points_ = false;
  std::size_t least_cells_ = 0, comments_ = 0, repeated_headers_ = 0;
  std::string fault_, first_skipped_;
};

}  // namespace

PointTable read_points(LineReader& lines, const ReadOptions& options) {
  const Head head(lines, options.sample_lines);
  const Layout layout = find_layout(head, options);
  if (!layout.columns.empty()) return PointReader(lines, head, layout, options).read();
  PointTable nothing;
  nothing.notes = {head.file + ": 0 points"};
  return nothing;
}

}  // namespace support::weber

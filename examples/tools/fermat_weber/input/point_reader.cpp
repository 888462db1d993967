#include "tools/fermat_weber/input/point_reader.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/text.hpp"

namespace support::weber {
namespace {

std::string place_of(const Row& row) {
  return "line " + std::to_string(row.line) +
         (row.record > 0 ? ": record " + std::to_string(row.record) : "");
}

/// Some programs write the numbers of rows and of columns above a table.
bool starts_with_its_size(const PointTable& table) {
  return table.dimension() == 2 && table.size() > 3 && table.coordinate(0, 1) == 2 &&
         table.coordinate(0, 0) == static_cast<double>(table.size() - 1);
}

}  // namespace

PointReader::PointReader(const std::string& file, const Layout& layout, const ReadOptions& options)
    : options_(options),
      layout_(layout),
      selection_(select_columns(layout, options, file)),
      fields_(selection_.coordinates),
      most_cells_(layout.columns.size()) {
  Schema& schema = table_.schema;
  schema = {.file = file,
            .named = layout.has_header || fields_[0].part,
            .geographic = selection_.geographic,
            .guessed = selection_.guessed};
  for (const Field& field : fields_) schema.coordinates.push_back(field_title(layout, field));
  if (selection_.weight) {
    schema.weight = column_title(layout, *selection_.weight);
    fields_.push_back({*selection_.weight, Quantity::weight, 0});
  }
  if (selection_.group) schema.group = column_title(layout, *selection_.group);
  numbers_.resize(fields_.size());
  // A row that lacks a numeric column may have lost any cell, and so have shifted.
  for (std::size_t j = 0; j < layout.columns.size(); ++j) {
    if (layout.columns[j].numeric) least_cells_ = j + 1;
  }
  if (layout.ends_in_prose && options.names_coordinates()) {
    least_cells_ = 0;
    most_cells_ = most_columns;
  }
  presume_marks();
}

/// Without semicolons or any sign of decimal commas, 1.234 has a decimal point.
/// Between tabs, 1.200 above 950 is such a sign.
void PointReader::presume_marks() {
  const auto has_commas = [&](const Field& field) {
    const Column& column = layout_.columns[field.column];
    return column.decimal_commas || (column.may_group_by_points && layout_.delimiter != ',');
  };
  trusts_points_ = !layout_.is_delimited ||
                   (layout_.delimiter != ';' && std::none_of(fields_.begin(), fields_.end(), has_commas));
  for (Field& field : fields_) field.evidence.mark = options_.decimal;
}

void PointReader::take(const Row& row) {
  if (must_refuse() && ++rows_after_fault_ > options_.sample_lines) refuse();
  if (row.commented && is_comment(row)) return;
  if (const auto fault = read(row); !fault) {
    keep(row);
  } else if (!repeats_header(row)) {
    invalid_.add(place_of(row), *fault);
  }
}

/// A row that starts with a comment mark may also be a label like "#12", or an error like "#REF!".
bool PointReader::is_comment(const Row& row) {
  const std::string_view first = row.cell(0);
  if (options_.comments == "no" || (is_placeholder(first) && row.cells.size() > 1)) return false;
  const bool spaced = first.size() > 1 && first[first.find_first_not_of("#%/") % first.size()] == ' ';
  const auto has_number = [&](const Field& field) {
    Spelling number;
    return is_numeric(row.cell(field.column)) || !field.read(row, number);
  };
  const bool fits =
      row.cells.size() <= most_cells_ && std::all_of(fields_.begin(), fields_.end(), has_number);
  if (options_.comments.empty() && fits && !spaced) {
    throw InputError(table_.schema.file, row.line,
                     "starts with " + quote(first) +
                         ", which may be a label or a comment: say which with --comments yes or no");
  }
  ++comments_;
  return true;
}

bool PointReader::repeats_header(const Row& row) {
  const auto is_name = [](std::string_view text, const Column& column) { return text == column.name; };
  if (!layout_.is_delimited || !std::equal(row.cells.begin(), row.cells.end(), layout_.columns.begin(),
                                           layout_.columns.end(), is_name))
    return false;
  ++repeated_headers_;
  return true;
}

/// Fills `numbers_`, or returns the fault.
std::optional<RowFault> PointReader::read(const Row& row) {
  if (row.cells.size() > most_cells_) return wrong_width(row);
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    if (const auto fault = fields_[i].read(row, numbers_[i])) return explain(fields_[i], *fault);
  }
  if (auto fault = check_range(row)) return fault;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    if (auto fault = check_mark(row, fields_[i], numbers_[i])) return fault;
  }
  if (selection_.group && row.cell(*selection_.group).empty())
    return RowFault{locate({*selection_.group, {}, "is empty"})};
  if (row.width < least_cells_) return wrong_width(row);
  if (totals_.passes(row.cells, numbers_, table_))
    return RowFault{"holds the totals of the rows above it, not a point"};
  return std::nullopt;
}

std::optional<RowFault> PointReader::check_range(const Row& row) const {
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = fields_[i];
    if (field.allows(numbers_[i].value)) continue;
    const std::string_view whole = row.cell(field.column);
    if (!field.is_angle()) return explain(field, {field.column, whole, "is a negative weight"});
    const bool fits_swapped = fields_[1].allows(numbers_[0].value) && fields_[0].allows(numbers_[1].value);
    const std::string_view text = field.part ? split_place(whole).parts[*field.part] : whole;
    return RowFault{locate({field.column, text, "is beyond " + format_number(field.high) + " degrees"}),
                    "--planar is for coordinates in a plane",
                    fits_swapped ? RowFault::Kind::swapped : RowFault::Kind::beyond_globe};
  }
  return std::nullopt;
}

std::optional<RowFault> PointReader::check_mark(const Row& row, const Field& field,
                                                const Spelling& number) const {
  const char mark = field.evidence.mark;
  if (field.is_angle() || number.mark == mark || number.mark == 0 || mark == 0 || number.doubtful)
    return std::nullopt;
  const std::string_view text = row.cell(field.column);
  if (options_.decimal != 0)
    return RowFault{locate({field.column, text, "is not a number under --decimal " + quote({&mark, 1})})};
  throw InputError(table_.schema.file, row.line,
                   locate({field.column, text,
                           "has another decimal mark than the rows above: choose one with --decimal"}));
}

std::string PointReader::locate(const CellFault& fault) const {
  const std::string& name = layout_.columns[fault.column].name;
  const std::string column = "column " + std::to_string(fault.column + 1);
  return (name.empty()            ? column
          : !layout_.is_delimited ? printable(name)
                                  : column + " (" + printable(name) + ")") +
         ": " + (fault.text.empty() ? "the value" : quote(fault.text)) + ' ' + fault.cause;
}

RowFault PointReader::explain(const Field& field, const CellFault& fault) const {
  if (field.quantity == Quantity::weight) {
    return {locate(fault), options_.weight.empty() ? "--weight names another column, or none" : "",
            RowFault::Kind::weight};
  }
  if (!field.is_angle() && (read_angle(fault.text, "ns") || read_angle(fault.text, "ew")))
    return {locate(fault), "--latitude and --longitude name columns of angles"};
  const bool is_settled = options_.names_coordinates() || !field.is_plain();
  return {locate(fault), is_settled ? "" : "--columns names other coordinates"};
}

RowFault PointReader::wrong_width(const Row& row) const {
  const std::string widths = "has " + count_of(row.cells.size(), "cell") + ", but the table has " +
                             count_of(layout_.columns.size(), "column");
  if (!layout_.is_delimited) return {widths};
  if (layout_.ends_in_prose)
    return {widths + "; if words follow the numbers, name the coordinates with --columns"};
  return {widths + "; a cell that holds the delimiter needs quotes",
          options_.delimiter == 0 ? "--delimiter names another delimiter" : ""};
}

void PointReader::keep(const Row& row) {
  const std::size_t index = table_.size();
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    Field& field = fields_[i];
    Spelling& number = numbers_[i];
    if (trusts_points_ && number.mark == '.' && field.evidence.mark == 0) number.doubtful = false;
    field.evidence.weigh(number, row.cell(field.column), index, row.line);
    (field.quantity == Quantity::weight ? table_.weights : table_.coordinates).push_back(number.value);
  }
  if (selection_.group) table_.groups.push_back(table_.labels.number_of(row.labels[*selection_.group]));
}

void PointReader::settle_doubts() {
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

void PointReader::write_notes() {
  const auto add = [&](const std::string& text) { table_.notes.push_back(table_.schema.file + ": " + text); };
  add(count_of(table_.size(), "point") + "; " + describe(layout_, selection_));
  for (const std::string& text : layout_.notes) add(text);
  for (const std::string& text : selection_.notes) add(text);
  if (layout_.is_delimited && !layout_.has_header && options_.header.empty() && starts_with_its_size(table_))
    add("warning: the first row is read as a point, but may give the table's size (--header yes passes over "
        "it)");
  for (const std::size_t row : {std::size_t{0}, table_.size() - 1}) {
    if (!TotalsTest::sums_up_the_rest(table_, row)) continue;
    add(std::string("warning: the ") + (row == 0 ? "first" : "last") +
        " row is read as a point, but looks like the totals of the others");
  }
  if (comments_ > 0) add("passed over " + count_of(comments_, "comment") + " among the rows");
  if (repeated_headers_ > 0) add("passed over " + count_of(repeated_headers_, "repeated header"));
  if (table_.skipped > 0)
    add("skipped " + count_of(table_.skipped, "invalid row") + ", the first at " + invalid_.first());
}

PointTable PointReader::finish() && {
  if (must_refuse() || invalid_.show_a_swap(table_)) refuse();
  table_.skipped = invalid_.count();
  settle_doubts();
  write_notes();
  return std::move(table_);
}

}  // namespace support::weber

#pragma once

#include <string>
#include <vector>

#include "tools/fermat_weber/input/invalid_rows.hpp"
#include "tools/fermat_weber/input/selection.hpp"
#include "tools/fermat_weber/input/totals.hpp"

namespace support::weber {

/// Turns the rows of any format into points. Every fault is an InputError.
class PointReader {
 public:
  /// `layout` and `options` must outlive it.
  PointReader(const std::string& file, const Layout& layout, const ReadOptions& options);

  /// The coordinates, then the weight.
  const std::vector<Field>& fields() const { return fields_; }
  std::optional<std::size_t> group_column() const { return selection_.group; }

  /// For a quicker reader to add to.
  PointTable& table() { return table_; }

  void take(const Row& row);

  /// A row was invalid and may not be skipped. Some more are taken, to learn what would help.
  bool must_refuse() const { return invalid_.count() > 0 && !options_.skip_invalid; }

  [[noreturn]] void refuse() const { throw InputError(table_.schema.file, invalid_.refusal(table_)); }

  PointTable finish() &&;

 private:
  void presume_marks();
  bool is_comment(const Row& row);
  bool repeats_header(const Row& row);
  std::optional<RowFault> read(const Row& row);
  std::optional<RowFault> check_range(const Row& row) const;
  std::optional<RowFault> check_mark(const Row& row, const Field& field, const Spelling& number) const;
  RowFault explain(const Field& field, const CellFault& fault) const;
  std::string locate(const CellFault& fault) const;
  RowFault wrong_width(const Row& row) const;
  void keep(const Row& row);
  void settle_doubts();
  void write_notes();

  const ReadOptions& options_;
  const Layout& layout_;
  Selection selection_;
  std::vector<Field> fields_;
  std::vector<Spelling> numbers_;  ///< Of the current row, one for each field.
  PointTable table_;
  TotalsTest totals_;
  InvalidRows invalid_;
  bool trusts_points_ = false;
  std::size_t least_cells_ = 0, most_cells_ = 0;
  std::size_t comments_ = 0, repeated_headers_ = 0, rows_after_fault_ = 0;
};

}  // namespace support::weber

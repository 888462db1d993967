#include "tools/affine_vi/input/matrix_market.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "tools/common/text.hpp"

namespace support::affine {
namespace {

class MarketReader {
 public:
  MarketReader(LineReader& lines, Infinities infinities) : lines_(lines), infinities_(infinities) {}

  MarketMatrix read() {
    read_banner();
    const long long claimed = read_sizes();
    for (long long count = 0; count < claimed; ++count) {
      if (!next_fields()) {
        lines_.fail("the file ends after " + std::to_string(count) + " of " + std::to_string(claimed) +
                    " entries");
      }
      add(coordinate_ ? read_coordinate_entry() : read_array_entry());
    }
    if (next_fields()) {
      lines_.fail("there are more entries than the " + std::to_string(claimed) + " that the header claims");
    }
    return std::move(matrix_);
  }

 private:
  enum class Symmetry { general, symmetric, skew };

  /// Moves on to the next line that is neither blank nor a comment.
  bool next_fields() {
    while (const auto line = lines_.next()) {
      fields_ = words(trim(line->substr(0, line->find('%'))));
      if (!fields_.empty()) return true;
    }
    return false;
  }

  void require_fields(std::size_t count, const std::string& meaning) const {
    if (fields_.size() == count) return;
    lines_.fail("expected " + meaning + ", but found " + count_of(fields_.size(), "field"));
  }

  void require_one_of(std::string_view word, const std::string& role,
                      const std::vector<std::string>& allowed) const {
    if (std::find(allowed.begin(), allowed.end(), word) != allowed.end()) return;
    lines_.fail("the " + role + " is " + quote(word) + ", but must be one of: " + join(allowed));
  }

  void read_banner() {
    std::string banner;
    while (banner.empty()) {
      const auto line = lines_.next();
      if (!line) throw InputError(lines_.name(), "the file is empty");
      banner = lower_case(trim(*line));
    }
    const auto parts = words(banner);
    // printf turns %% into %.
    if (parts.size() != 5 || (parts[0] != "%%matrixmarket" && parts[0] != "%matrixmarket")) {
      lines_.fail("expected a banner such as '%%MatrixMarket matrix coordinate real general'");
    }
    require_one_of(parts[1], "object", {"matrix", "vector"});
    require_one_of(parts[2], "format", {"coordinate", "array"});
    require_one_of(parts[3], "field", {"real", "double", "integer", "unsigned-integer", "pattern"});
    require_one_of(parts[4], "symmetry", {"general", "symmetric", "skew-symmetric"});
    indices_ = parts[1] == "vector" ? 1 : 2;
    coordinate_ = parts[2] == "coordinate";
    pattern_ = parts[3] == "pattern";
    if (parts[4] != "general") symmetry_ = parts[4] == "symmetric" ? Symmetry::symmetric : Symmetry::skew;
    if (pattern_ && !coordinate_) lines_.fail("an array cannot be a pattern");
  }

  /// Returns the number of entries that must follow.
  long long read_sizes() {
    if (!next_fields()) lines_.fail("the file ends before the line with the sizes");
    const char* const sizes = indices_ == 1 ? "rows" : coordinate_ ? "rows, columns" : "rows and columns";
    require_fields(indices_ + (coordinate_ ? 1 : 0), sizes + std::string(coordinate_ ? " and entries" : ""));
    constexpr int most = std::numeric_limits<int>::max();
    matrix_.rows = static_cast<int>(read_integer(0, "number of rows", 0, most));
    matrix_.columns = indices_ == 1 ? 1 : static_cast<int>(read_integer(1, "number of columns", 0, most));
    if (symmetry_ != Symmetry::general && matrix_.rows != matrix_.columns) {
      lines_.fail("a symmetric or skew-symmetric matrix must be square");
    }
    const long long claimed =
        coordinate_ ? read_integer(indices_, "number of entries", 0, std::numeric_limits<long long>::max())
                    : array_entries();
    // Each field takes a digit and a separator at least.
    const std::size_t least_bytes = !coordinate_ ? 2 : 2 * entry_fields();
    if (lines_.size() > 0 && std::cmp_greater(claimed, lines_.size() / least_bytes)) {
      lines_.fail("the header claims " + std::to_string(claimed) + " entries, more than a file of " +
                  count_of(lines_.size(), "byte") + " can hold");
    }
    next_row_ = first_array_row(0);
    return claimed;
  }

  long long array_entries() const {
    const long long rows = matrix_.rows;
    if (symmetry_ == Symmetry::general) return rows * matrix_.columns;
    return rows * (symmetry_ == Symmetry::symmetric ? rows + 1 : rows - 1) / 2;
  }

  int first_array_row(int column) const {
    return symmetry_ == Symmetry::general ? 0 : symmetry_ == Symmetry::symmetric ? column : column + 1;
  }

  long long read_integer(std::size_t field, const char* role, long long least, long long most) const {
    const auto value = parse_integer(fields_[field]);
    if (value && *value >= least && *value <= most) return *value;
    lines_.fail(std::string("the ") + role + " is " + quote(fields_[field]) +
                ", but must be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }

  double read_value(std::size_t field) const {
    const auto value = parse_number(fields_[field]);
    if (!value) lines_.fail("the value " + quote(fields_[field]) + " is not a number");
    if (std::isinf(*value) && infinities_ == Infinities::refused) {
      lines_.fail("the value is " + quote(fields_[field]) + ", but only a bound may be infinite");
    }
    return *value;
  }

  std::size_t entry_fields() const { return indices_ + (pattern_ ? 0 : 1); }

  Entry read_coordinate_entry() const {
    const char* const place = indices_ == 1 ? "a row" : pattern_ ? "a row and a column" : "a row, a column";
    if (fields_.size() != entry_fields())
      require_fields(entry_fields(), place + std::string(pattern_ ? "" : " and a value"));
    return {static_cast<int>(read_integer(0, "row", 1, matrix_.rows) - 1),
            indices_ == 1 ? 0 : static_cast<int>(read_integer(1, "column", 1, matrix_.columns) - 1),
            pattern_ ? 1 : read_value(indices_)};
  }

  /// An array runs down its columns.
  Entry read_array_entry() {
    require_fields(1, "one value");
    if (next_row_ == matrix_.rows) next_row_ = first_array_row(++next_column_);
    return {next_row_++, next_column_, read_value(0)};
  }

  void add(const Entry& entry) {
    if (entry.value == 0) return;
    matrix_.entries.push_back(entry);
    if (symmetry_ == Symmetry::general) return;
    if (entry.row == entry.column) {
      if (symmetry_ == Symmetry::skew) lines_.fail("the diagonal of a skew-symmetric matrix must be zero");
      return;
    }
    (entry.row < entry.column ? above_ : below_) = true;
    if (above_ && below_) {
      lines_.fail(
          "there are entries on both sides of the diagonal: list one triangle, or write 'general' in "
          "the banner");
    }
    matrix_.entries.push_back(
        {entry.column, entry.row, symmetry_ == Symmetry::skew ? -entry.value : entry.value});
  }

  LineReader& lines_;
  Infinities infinities_;
  std::vector<std::string_view> fields_;
  MarketMatrix matrix_;
  Symmetry symmetry_ = Symmetry::general;
  bool coordinate_ = true, pattern_ = false, above_ = false, below_ = false;
  std::size_t indices_ = 2;  ///< A vector has one.
  int next_row_ = 0, next_column_ = 0;
};

}  // namespace

MarketMatrix read_matrix_market(LineReader& lines, Infinities infinities) {
  return MarketReader(lines, infinities).read();
}

std::string format_market_column(const std::vector<double>& values) {
  std::string text = "%%MatrixMarket matrix array real general\n" + std::to_string(values.size()) + " 1\n";
  for (const double value : values) text += format_number(value) + '\n';
  return text;
}

}  // namespace support::affine

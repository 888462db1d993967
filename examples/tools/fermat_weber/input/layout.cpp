#include "tools/fermat_weber/input/layout.hpp"

#include <algorithm>
#include <map>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/cell.hpp"
#include "tools/fermat_weber/input/column_names.hpp"
#include "tools/fermat_weber/input/geonames.hpp"

namespace support::weber {
namespace {

class HeaderSearch {
 public:
  HeaderSearch(const Sample& sample, const ReadOptions& options, const std::string& file)
      : sample_(sample), options_(options), file_(file), width_(usual_width(sample.rows)) {
    // The later half of the rows shows what data looks like, whatever stands above it.
    const SampleRows later = SampleRows(sample.rows).subspan(sample.rows.size() / 2);
    for (std::size_t j = 0; j < width_; ++j) numeric_.push_back(profile(later, j).numeric);
    const auto first =
        std::find_if(sample.rows.begin(), sample.rows.end(), [&](auto& row) { return is_data(row); });
    above_ = SampleRows(sample.rows.begin(), first);
  }

  /// Null if there is none.
  const SampleRow* header() const {
    if (options_.header == "no") return nullptr;
    const SampleRow* found = named_header();
    if (found == nullptr) found = commented_header();
    if (found == nullptr) found = wordy_header();
    if (found == nullptr) found = numbered_header();
    return found == nullptr && options_.header == "yes" ? sample_.rows.data() : found;
  }

  /// Where the data of a file with no header starts: below the lines that cannot be a faulty row.
  std::size_t first_data_line() const {
    for (const SampleRow& row : sample_.rows) {
      const bool prose = sample_.delimiter == blanks && row.cells.size() != width_ &&
                         2 * row.numbers < row.filled && (row.numbers < 2 || !is_data(row));
      const bool lone = row.cells.size() == 1 && width_ > 1 &&
                        row.cells[0].find_first_of("0123456789+-.") > 0 && !is_placeholder(row.cells[0]);
      if (!prose && !lone) return row.line;
    }
    return sample_.rows[0].line;
  }

 private:
  bool is_data(const SampleRow& row) const {
    for (std::size_t j = 0; j < width_; ++j) {
      if (numeric_[j] && (j >= row.cells.size() || !is_numeric(row.cells[j]))) return false;
    }
    return row.numbers > 0;
  }

  bool is_known(const std::string& cell) const {
    const auto is_it = [&](const std::string& name) { return !parse_integer(name) && same_name(name, cell); };
    const auto [meaning, exact] = interpret_name(cell);
    return (exact && meaning != Meaning::unknown && meaning != Meaning::identifier) ||
           is_it(options_.weight) || is_it(options_.latitude) ||
           std::any_of(options_.columns.begin(), options_.columns.end(), is_it);
  }

  std::size_t known_names(const SampleRow& row) const {
    return static_cast<std::size_t>(
        std::count_if(row.cells.begin(), row.cells.end(), [&](auto& cell) { return is_known(cell); }));
  }

  /// The row with the most names of coordinates and weights.
  const SampleRow* named_header() const {
    const SampleRow* best = nullptr;
    std::size_t most = 0;
    for (const SampleRow& row : above_) {
      const std::size_t known = known_names(row);
      const bool prose = sample_.delimiter == blanks && row.cells.size() > width_ && 2 * known < row.filled;
      if (known <= most || prose ||
          (known == 1 && (row.numbers > 0 || row.filled < std::min<std::size_t>(width_, 2))))
        continue;
      best = &row;
      most = known;
    }
    return best;
  }

  /// "# x y", as NumPy and gnuplot users write it.
  const SampleRow* commented_header() const {
    const SampleRow* found = nullptr;
    for (const SampleRow& row : sample_.comments) {
      if (row.line > sample_.rows[0].line) break;
      if (row.cells.size() != width_ || row.numbers > 0) continue;
      if (options_.header == "yes" || known_names(row) >= std::min<std::size_t>(width_, 2)) found = &row;
    }
    return above_.empty() || sample_.rows[0].numbers > 0 ? found : nullptr;
  }

  /// The first row of words that is as wide as the data, or else the last that has several cells.
  const SampleRow* wordy_header() const {
    const SampleRow* found = nullptr;
    for (const SampleRow& row : above_) {
      const auto is_word = [](const std::string& cell) { return !cell.empty() && !is_placeholder(cell); };
      const auto names = static_cast<std::size_t>(std::count_if(row.cells.begin(), row.cells.end(), is_word));
      if (row.numbers > 0 || names < std::min<std::size_t>(width_, row.cells[0].empty() ? 1 : 2)) continue;
      if (row.cells.size() == width_) return &row;
      if (sample_.delimiter != blanks || row.cells.size() + 1 == width_) found = &row;
    }
    return found;
  }

  /// ",0,1" or "0,1", as pandas names columns that have no names.
  const SampleRow* numbered_header() const {
    const SampleRow& first = sample_.rows[0];
    const std::size_t start = first.cells[0].empty() ? 1 : 0;
    for (std::size_t j = start; j < first.cells.size(); ++j) {
      if (first.cells[j] != std::to_string(j - start)) return nullptr;
    }
    if (start == 1) return &first;
    const auto has_integer = [](const SampleRow& row) {
      return std::any_of(row.cells.begin(), row.cells.end(), [](auto& cell) { return parse_integer(cell); });
    };
    if (width_ < 2 || sample_.rows.size() < 3 || !options_.header.empty() ||
        std::any_of(sample_.rows.begin() + 1, sample_.rows.end(), has_integer)) {
      return nullptr;
    }
    throw InputError(file_, first.line,
                     "may number the columns or be a point: say which with --header yes or no");
  }

  const Sample& sample_;
  const ReadOptions& options_;
  const std::string& file_;
  std::size_t width_;
  std::vector<bool> numeric_;
  SampleRows above_;  ///< The rows before the first that is surely data.
};

/// The header's cells, with an empty one for the row names that R writes without a heading.
std::vector<std::string> column_names(const SampleRow& header, SampleRows data, const Head& head) {
  std::vector<std::string> names = header.cells;
  const auto has_row_name = [&](const SampleRow& row) {
    return row.cells.size() == names.size() + 1 && head.lines[row.line - 1].starts_with('"');
  };
  const bool quotes_names = head.lines[header.line - 1].starts_with('"');
  const bool counted = data.size() > 2 && usual_width(data) == names.size() + 1 &&
                       profile(data, 0).counts_rows && head.lines[header.line - 1].starts_with(' ');
  if (counted || (quotes_names && !data.empty() && std::all_of(data.begin(), data.end(), has_row_name))) {
    names.emplace(names.begin());
  }
  return names;
}

/// The rows differ in width, and all start with cells of the same kinds, of which two or more are numbers.
bool ends_in_prose(SampleRows data) {
  const auto is_narrower = [](const SampleRow& a, const SampleRow& b) {
    return a.cells.size() < b.cells.size();
  };
  const auto [narrowest, widest] = std::minmax_element(data.begin(), data.end(), is_narrower);
  if (data.empty() || !is_narrower(*narrowest, *widest)) return false;
  std::size_t numbers = 0;
  for (std::size_t j = 0; j < narrowest->cells.size(); ++j) {
    const auto holds_number = [j](const SampleRow& row) { return is_numeric(row.cells[j]); };
    if (std::all_of(data.begin(), data.end(), holds_number)) {
      ++numbers;
    } else if (std::none_of(data.begin(), data.end(), holds_number) && numbers >= 2) {
      return true;
    }
  }
  return false;
}

Layout geonames_layout(const Head& head, const std::vector<std::string>& names) {
  Layout layout{.delimiter = '\t', .quotes = Quotes::text, .notes = {"read as a GeoNames dump"}};
  layout.profile_columns(names, take_sample(head, {.quotes = "no", .delimiter = '\t'}).rows);
  return layout;
}

}  // namespace

std::size_t usual_width(SampleRows rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const SampleRow& row : rows) counts[row.cells.size()] += row.numbers > 0 ? rows.size() : 1;
  std::size_t width = 0, most = 0;
  for (const auto& [cells, count] : counts) {
    if (count < most) continue;
    width = cells;
    most = count;
  }
  return width;
}

void Layout::profile_columns(const std::vector<std::string>& names, SampleRows data) {
  sampled_rows = data.size();
  for (std::size_t j = 0; j < names.size(); ++j) {
    columns.push_back(profile(data, j));
    columns.back().name = names[j];
    if (data.empty()) columns.back().numeric = true;  // so a header alone is a table with no points
  }
}

Layout find_layout(const Head& head, const ReadOptions& options) {
  if (options.header != "yes" && options.quotes != "yes" &&
      (options.delimiter == 0 || options.delimiter == '\t')) {
    if (const auto names = geonames_columns(head); !names.empty()) return geonames_layout(head, names);
  }
  const Sample sample = take_sample(head, options);
  Layout layout{.delimiter = sample.delimiter, .quotes = quotes_under(options)};
  if (sample.rows.empty()) {
    if (sample.fault) std::rethrow_exception(sample.fault);
    if (!head.is_whole) {
      throw InputError(head.file, "has no table in its first " + count_of(head.lines.size(), "line"));
    }
    return layout;
  }

  const HeaderSearch search(sample, options, head.file);
  const SampleRow* header = search.header();
  layout.has_header = header != nullptr;
  layout.first_line = header != nullptr ? header->next_line : search.first_data_line();
  SampleRows data = sample.rows;
  for (; !data.empty() && data[0].line < layout.first_line; data = data.subspan(1)) {
    if (data.data() != header)
      layout.notes.push_back("line " + std::to_string(data[0].line) + " is taken for a title");
  }
  if (data.empty() && sample.fault) std::rethrow_exception(sample.fault);
  layout.ends_in_prose = sample.delimiter == blanks && ends_in_prose(data);
  layout.profile_columns(
      header != nullptr ? column_names(*header, data, head) : std::vector<std::string>(usual_width(data)),
      data);
  return layout;
}

}  // namespace support::weber

#include "tools/fermat_weber/input/sample.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/cell.hpp"
#include "tools/fermat_weber/input/column_names.hpp"
#include "tools/fermat_weber/input/place_cell.hpp"

namespace support::weber {
namespace {

Sample split_head(const Head& head, char delimiter, std::size_t first_line, const ReadOptions& options) {
  Sample sample{delimiter, {}, {}, {}};
  try {
    Rows rows(head, delimiter, first_line);
    rows.treat_quotes_as(quotes_under(options));
    while (rows.next()) {
      SampleRow row{rows.line(), rows.next_line(), {rows.cells().begin(), rows.cells().end()}};
      const bool comment = rows.commented() && options.comments != "no" && !is_placeholder(row.cells[0]);
      if (comment) {
        row.cells[0].erase(0, row.cells[0].find_first_not_of("#%/ "));
        if (delimiter == blanks && row.cells[0].empty()) row.cells.erase(row.cells.begin());
      }
      // A bare line "1.5,2.5" is two cells, unless a flag says otherwise.
      const bool may_hold_places = delimiter != no_delimiter || options.delimiter != 0 ||
                                   head.lines[row.line - 1].find_first_of("\"([") != std::string::npos;
      for (const std::string& cell : row.cells) {
        row.numbers += is_numeric(cell) || (may_hold_places && is_plainly_place(cell)) ? 1 : 0;
        row.filled += cell.empty() ? 0 : 1;
      }
      (comment ? sample.comments : sample.rows).push_back(std::move(row));
    }
  } catch (const InputError&) {
    sample.fault = std::current_exception();
  }
  return sample;
}

/// Like "5;2" or "1,": what is left of numbers that were split at the wrong delimiter.
bool is_fragment(const std::string& cell) {
  return cell.find_first_not_of("0123456789+-.,;| \t") == std::string::npos &&
         cell.find_first_of(",;| \t") != std::string::npos &&
         (cell.find(' ') != std::string::npos || !is_numeric(cell)) && !is_plainly_place(cell);
}

/// How well a delimiter fits, with the weightiest sign first.
struct Fit {
  bool names_coordinates = false;  ///< A header has x and y, or latitude and longitude.
  bool gives_numbers = false;      ///< Most rows have several cells, and a number in one.
  bool splits_header = false;
  bool fits_header = false;  ///< Most rows have at most one cell more, for a name.
  bool leaves_no_fragments = false;

  auto operator<=>(const Fit&) const = default;
};

bool names_two_coordinates(const SampleRow& row) {
  const auto is_coordinate = [](const std::string& cell) {
    const auto [meaning, exact] = interpret_name(cell);
    return exact && meaning >= Meaning::x && meaning <= Meaning::longitude;
  };
  return row.cells.size() < 1000 && std::count_if(row.cells.begin(), row.cells.end(), is_coordinate) >= 2;
}

Fit fit_of(const Sample& sample) {
  const std::size_t least = sample.delimiter == no_delimiter ? 1 : 2;
  const auto is_data = [&](const SampleRow& row) { return row.numbers > 0 && row.cells.size() >= least; };
  const auto& rows = sample.rows;
  const auto first = std::find_if(rows.begin(), rows.end(), is_data);
  const auto has_fragment = [](const SampleRow& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), is_fragment);
  };
  Fit fit;
  fit.gives_numbers =
      first != rows.end() && 2 * std::count_if(first, rows.end(), is_data) > rows.end() - first;
  fit.leaves_no_fragments = std::none_of(first, rows.end(), has_fragment);
  // Any sentence splits at blanks, so there a header must be as wide as the data.
  const auto is_header = [&](const SampleRow& row) {
    return sample.delimiter == blanks ? row.filled >= 2 && row.cells.size() == rows.back().cells.size()
                                      : row.filled >= least;
  };
  fit.splits_header = first != rows.begin() && is_header(first[-1]);
  const auto is_wider = [&](const SampleRow& row) { return row.cells.size() > first[-1].cells.size() + 1; };
  fit.fits_header = fit.splits_header && 2 * std::count_if(first, rows.end(), is_wider) <= rows.end() - first;
  fit.names_coordinates = std::any_of(
      rows.begin(), first, [&](const auto& row) { return is_header(row) && names_two_coordinates(row); });
  return fit;
}

[[noreturn]] void refuse_lone_header(const Head& head, const SampleRow& row) {
  throw InputError(head.file, row.line,
                   "may be the header of one column or a title above several: say which with --delimiter");
}

/// Unquoted pairs under a name like "lat/lon" are one column.
bool is_one_column_of_pairs(const Head& head, const Sample& sample) {
  const auto& rows = sample.rows;
  if (sample.delimiter != ',' || rows.size() < 2 || rows[0].cells.size() != 1 || rows[1].cells.size() != 2 ||
      !is_plainly_place(head.lines[rows[1].line - 1])) {
    return false;
  }
  const PlaceName name = read_place_name(rows[0].cells[0]);
  if (name == PlaceName::place || name == PlaceName::geometry) refuse_lone_header(head, rows[0]);
  return name == PlaceName::latitude_first || name == PlaceName::longitude_first;
}

Sample best_sample(const Head& head, const ReadOptions& options) {
  std::optional<Sample> best;
  Fit best_fit;
  for (const char delimiter : {'\t', ';', '|', ',', blanks, no_delimiter}) {
    const auto holds_it = [&](const std::string& line) {
      return line.find(delimiter) != std::string::npos ||
             (delimiter == blanks && line.find('\t') != std::string::npos);
    };
    if (delimiter != no_delimiter && std::none_of(head.lines.begin(), head.lines.end(), holds_it)) continue;
    Sample sample = split_head(head, delimiter, 1, options);
    const Fit fit = fit_of(sample);
    if (best && (fit <= best_fit || (delimiter == no_delimiter && !fit.gives_numbers))) continue;
    if (delimiter == no_delimiter && best_fit.gives_numbers && fit.splits_header &&
        interpret_name(sample.rows[0].cells[0]).meaning != Meaning::x &&
        !is_plainly_place(sample.rows.back().cells[0])) {
      refuse_lone_header(head, sample.rows[0]);
    }
    best = std::move(sample);
    best_fit = fit;
  }
  if (best && is_one_column_of_pairs(head, *best)) {
    ReadOptions settled = options;
    settled.delimiter = no_delimiter;
    return split_head(head, no_delimiter, 1, settled);
  }
  return std::move(best).value_or(Sample{});
}

}  // namespace

Quotes quotes_under(const ReadOptions& options) {
  return options.quotes.empty() ? Quotes::judged : options.quotes == "yes" ? Quotes::trusted : Quotes::text;
}

Sample take_sample(const Head& head, const ReadOptions& options) {
  char delimiter = options.delimiter;
  std::size_t first_line = 1;
  const auto first =
      std::find_if(head.lines.begin(), head.lines.end(), [](auto& line) { return !trim(line).empty(); });
  if (first != head.lines.end()) {
    const std::string start = lower_case(std::string_view(*first).substr(first->starts_with('"') ? 1 : 0, 5));
    if (start.size() == 5 && start.starts_with("sep=") && (start[4] & 0x80) == 0) {
      first_line = static_cast<std::size_t>(first - head.lines.begin()) + 2;
      if (delimiter == 0) delimiter = start[4];
    }
  }
  return delimiter == 0 ? best_sample(head, options) : split_head(head, delimiter, first_line, options);
}

}  // namespace support::weber

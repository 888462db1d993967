#include "tools/fermat_weber/input/records.hpp"

#include <algorithm>

#include "tools/common/text.hpp"

namespace support::weber {

void Records::add(std::size_t column, std::string_view text) {
  Start& start = rows_.back();
  if (column >= most_columns)
    throw InputError(file_, start.line, "has more than the limit of " + count_of(most_columns, "column"));
  if (texts_.size() + text.size() + sizeof(Cell) * cells_.size() > most_bytes) {
    throw InputError(file_, start.line,
                     "has records of more than the limit of " + std::to_string(most_bytes >> 30) + " GiB");
  }
  start.width = std::max(start.width, column + 1);
  cells_.push_back(
      {static_cast<std::uint32_t>(column), static_cast<std::uint32_t>(texts_.append(text).size())});
}

Row Records::row(std::size_t index) {
  const Start& start = rows_[index];
  trimmed_.assign(start.width, {});
  labels_.assign(start.width, {});
  const std::size_t end = index + 1 < rows_.size() ? rows_[index + 1].first_cell : cells_.size();
  for (std::size_t i = start.first_cell; i < end; ++i) {
    const std::size_t first = i == 0 ? 0 : cells_[i - 1].text_end, column = cells_[i].column;
    labels_[column] = std::string_view(texts_).substr(first, cells_[i].text_end - first);
    trimmed_[column] = trim(labels_[column]);
  }
  return {trimmed_, labels_, std::max(start.width, names.size()), start.line, numbered ? index + 1 : 0};
}

Layout Records::layout(std::size_t sampled_rows) {
  constexpr std::size_t most_sampled_cells = 1 << 21;
  std::vector<SampleRow> sample;
  for (std::size_t cells = 0; sample.size() < std::min(sampled_rows, size()) && cells < most_sampled_cells;) {
    const Row next = row(sample.size());
    sample.push_back({.cells = {next.cells.begin(), next.cells.end()}});
    cells += next.cells.size();
  }
  Layout found{.is_delimited = false, .has_header = !names.empty(), .geometry = geometry, .notes = notes};
  found.profile_columns(names.empty() ? std::vector<std::string>(usual_width(sample)) : names, sample);
  return found;
}

}  // namespace support::weber

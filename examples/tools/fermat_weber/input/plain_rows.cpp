#include "tools/fermat_weber/input/plain_rows.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>

#include "tools/common/input/rows.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/totals.hpp"

namespace support::weber {

PlainRows::PlainRows(const std::vector<Field>& fields, const Layout& layout, std::optional<std::size_t> group)
    : steps_(layout.columns.size()),
      delimiter_(layout.delimiter),
      applies_(
          std::string_view(",;|\t \n").find(delimiter_) != std::string_view::npos &&
          std::all_of(fields.begin(), fields.end(), [](const Field& field) { return field.is_plain(); })),
      takes_quotes_(layout.quotes != Quotes::text),
      batch_(std::max<std::size_t>(1, 1024 / fields.size())) {
  const bool weighted = fields.back().quantity == Quantity::weight;
  const std::size_t dimension = fields.size() - (weighted ? 1 : 0);
  coordinates_.resize(batch_ * dimension);
  for (std::size_t i = 0; i < dimension; ++i)
    steps_[fields[i].column] = {&fields[i], &coordinates_[i], dimension};
  if (weighted) {
    weights_.resize(batch_);
    steps_[fields.back().column] = {&fields.back(), weights_.data(), 1};
  }
  if (group) steps_[*group].is_group = true;
}

inline const char* PlainRows::read_line(const char* at, const char* end, std::size_t row) {
  const char delimiter = delimiter_;
  const Step *const first = steps_.data(), *const last = &steps_.back();
  for (const Step* step = first;; ++step) {
    while (*at == ' ') ++at;
    if (const Field* field = step->field) {
      double value = 0;
      const auto [stop, error] = fast_float::from_chars_advanced(
          at, end, value, fast_float::parse_options{fast_float::chars_format::general, step->mark});
      if (error != std::errc{} || !field->allows(value) || stop[-1] == ',') return nullptr;
      at = stop;
      step->numbers[row * step->stride] = value;
    } else {
      at = step == first && may_be_comment({at, 2}) ? nullptr : read_text(at, step->is_group);
      if (at == nullptr) return nullptr;
    }
    if (step == last) break;
    if (*at++ != delimiter) return nullptr;
  }
  if (*at == '\n') return at + 1;
  if (*at == delimiter) ++at;
  if (*at == '\r') ++at;
  return *at == '\n' ? at + 1 : nullptr;
}

void PlainRows::read(LineReader& lines, PointTable& table) {
  constexpr char no_mark = '0';  // a digit never ends a run of digits
  if (!applies_) return;
  for (Step& step : steps_) {
    if (step.field == nullptr) continue;
    const MarkEvidence& evidence = step.field->evidence;
    if (evidence.mark == 0 && !evidence.has_integers) return;
    step.mark = evidence.mark == 0 || evidence.mark == delimiter_ ? no_mark : evidence.mark;
  }
  while (read_batch(lines, table) == batch_) {
  }
}

[[gnu::flatten]] std::size_t PlainRows::read_batch(LineReader& lines, PointTable& table) {
  const std::string_view text = lines.waiting_lines();
  const char* at = text.data();
  const char* const end = at + text.size();
  std::size_t rows = 0;
  for (; at != end && rows < batch_; ++rows) {
    const char* const next = read_line(at, end, rows);
    if (next == nullptr) break;
    at = next;
    if (!group_.empty()) table.groups.push_back(table.labels.number_of(group_));
  }
  const auto keep = [rows](std::vector<double>& all, const std::vector<double>& batch, std::size_t width) {
    all.insert(all.end(), batch.data(), batch.data() + rows * width);
  };
  keep(table.coordinates, coordinates_, table.dimension());
  if (!weights_.empty()) keep(table.weights, weights_, 1);
  lines.pass_over(static_cast<std::size_t>(at - text.data()), rows);
  return rows;
}

const char* PlainRows::read_text(const char* at, bool is_group) {
  const bool quoted = *at == '"';
  const char* const first = quoted ? at + 1 : at;
  const char stop = quoted ? '"' : delimiter_;
  for (at = first; *at != stop && static_cast<unsigned char>(*at) >= ' ';) ++at;
  std::string_view cell(first, static_cast<std::size_t>(at - first));
  // A byte-order mark or a no-break space may hide a quote, a comment or an empty cell.
  const bool veiled = cell.starts_with('\xEF') || cell.starts_with('\xC2') || cell.starts_with('\xA0');
  if (veiled || (quoted && (*at != '"' || !takes_quotes_)) || total_word(quoted ? trim(cell) : cell) > 0)
    return nullptr;
  if (is_group) {
    group_ = quoted ? cell : trim(cell);
    if (trim(cell).empty() || !is_utf8(group_)) return nullptr;
  }
  if (cell.empty() && delimiter_ == blanks) return nullptr;
  return quoted ? at + 1 : at;
}

}  // namespace support::weber

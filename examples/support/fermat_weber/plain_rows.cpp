#include "support/fermat_weber/plain_rows.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>

#include "support/fermat_weber/rows.hpp"
#include "support/fermat_weber/totals.hpp"
#include "support/text.hpp"

namespace support::weber {
namespace {

constexpr std::array<std::int64_t, 16> powers_of_ten = [] {
  std::array<std::int64_t, 16> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

struct Digits {
  std::uint64_t value = 0;
  std::size_t count = 0;
};

/// The digits among the next eight bytes, all at once: a loop over them would mispredict its end.
inline Digits eight_digits(const char* at) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  word ^= '0' * each_byte;
  const std::uint64_t over_nine = (word | (word + 0x76 * each_byte)) & 0x80 * each_byte;
  const auto count = static_cast<std::size_t>(std::countr_zero(over_nine)) / 8;
  if (count == 0) return {};
  word <<= 64 - 8 * count;
  // Joins neighbours: digits into pairs, pairs into fours, and fours into the number.
  word = (word * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
  word = (word * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
  return {(word * (10000ULL << 32 | 1)) >> 32, count};
}

/// Up to sixteen digits.
inline Digits digits_at(const char* at) {
  const Digits first = eight_digits(at);
  if (first.count < 8) return first;
  const Digits second = eight_digits(at + 8);
  return {first.value * static_cast<std::uint64_t>(powers_of_ten[second.count]) + second.value,
          8 + second.count};
}

/// Returns where the number ends, or null. Up to 15 digits, the digits and the power of ten are exact, so
/// their quotient is correctly rounded.
inline const char* take_number(const char* start, const char* end, char mark, bool takes_integers,
                               double& value) {
  const bool negative = *start == '-';
  const char* at = start + (negative ? 1 : 0);
  const Digits whole = digits_at(at);
  at += whole.count;
  const Digits decimals = *at == mark && mark != 0 ? digits_at(at + 1) : Digits{};
  if (whole.count == 0 || (decimals.count == 0 && !takes_integers)) return nullptr;
  at += decimals.count == 0 ? 0 : decimals.count + 1;
  if (whole.count + decimals.count > 15 || (*at | ' ') == 'e') {
    const auto [stop, error] = std::from_chars(start, end, value);
    return error == std::errc{} && mark == '.' ? stop : nullptr;
  }
  const std::int64_t scale = powers_of_ten[decimals.count];
  const std::int64_t digits =
      static_cast<std::int64_t>(whole.value) * scale + static_cast<std::int64_t>(decimals.value);
  value = static_cast<double>(digits) / static_cast<double>(scale) * (1 - 2 * static_cast<int>(negative));
  return at;
}

}  // namespace

PlainRows::PlainRows(const std::vector<Field>& fields, std::size_t columns, std::optional<std::size_t> group,
                     char delimiter)
    : steps_(columns), delimiter_(delimiter), numbers_(fields.size()) {
  for (std::size_t i = 0; i < fields.size(); ++i) steps_[fields[i].column] = {&fields[i], i};
  if (group) steps_[*group].is_group = true;
}

void PlainRows::read(LineReader& lines, PointTable& table) {
  const bool usual_delimiter = std::string_view(",;|\t \n").find(delimiter_) != std::string_view::npos;
  const std::string_view text = lines.waiting_lines();
  if (text.empty() || !usual_delimiter || std::endian::native != std::endian::little) return;
  const std::size_t dimension = table.dimension();
  const char* at = text.data();
  const char* const end = at + text.size();
  std::size_t count = 0;
  for (; at != end; ++count) {
    const char* const next = read_line(at, end);
    if (next == nullptr) break;
    at = next;
    for (std::size_t i = 0; i < dimension; ++i) table.coordinates.push_back(numbers_[i]);
    if (numbers_.size() > dimension) table.weights.push_back(numbers_.back());
    if (!group_.empty()) table.groups.push_back(table.labels.number_of(group_));
  }
  lines.pass_over(static_cast<std::size_t>(at - text.data()), count);
}

inline const char* PlainRows::read_line(const char* at, const char* end) {
  const char delimiter = delimiter_;
  const Step* const last = &steps_.back();
  for (const Step* step = steps_.data();; ++step) {
    while (*at == ' ') ++at;
    if (const Field* field = step->field) {
      const char mark = field->evidence.mark == delimiter ? '\0' : field->evidence.mark;
      double value = 0;
      at = take_number(at, end, mark, field->evidence.has_integers, value);
      if (!field->allows(value)) return nullptr;
      numbers_[step->place] = value;
    } else {
      at = step == steps_.data() && may_be_comment({at, 2}) ? nullptr : read_text(at, step->is_group);
    }
    if (at == nullptr) return nullptr;
    if (step == last) break;
    if (*at++ != delimiter) return nullptr;
  }
  if (*at == delimiter && delimiter != no_delimiter) ++at;
  if (*at == '\r') ++at;
  return *at == '\n' ? at + 1 : nullptr;
}

const char* PlainRows::read_text(const char* at, bool is_group) {
  const bool quoted = *at == '"';
  const char* const first = quoted ? at + 1 : at;
  const char stop = quoted ? '"' : delimiter_;
  for (at = first; *at != stop && static_cast<unsigned char>(*at) >= ' ';) ++at;
  std::string_view cell(first, static_cast<std::size_t>(at - first));
  // A byte-order mark or a no-break space may hide a quote, a comment or an empty cell.
  const bool veiled = cell.starts_with('\xEF') || cell.starts_with('\xC2') || cell.starts_with('\xA0');
  if (veiled || (quoted && *at != '"') || says_total(cell)) return nullptr;
  if (is_group) {
    group_ = trim(cell);
    if (group_.empty() || !is_utf8(group_)) return nullptr;
  }
  if (cell.empty() && delimiter_ == blanks) return nullptr;
  return quoted ? at + 1 : at;
}

}  // namespace support::weber

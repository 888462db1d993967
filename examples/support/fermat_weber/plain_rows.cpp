#include "support/fermat_weber/plain_rows.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <limits>

#include "support/fermat_weber/rows.hpp"
#include "support/fermat_weber/totals.hpp"
#include "support/text.hpp"

namespace support::weber {
namespace {

/// As many as always fit 64 bits.
constexpr std::size_t most_digits = 19;

constexpr auto powers_of_ten = [] {
  std::array<std::uint64_t, most_digits + 1> powers{1};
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

/// The value means nothing if there are more than `most_digits`.
inline Digits digits_at(const char* at) {
  Digits all = eight_digits(at);
  for (std::size_t latest = all.count; latest == 8;) {
    const Digits next = eight_digits(at + all.count);
    all = {all.value * powers_of_ten[next.count] + next.value, all.count + next.count};
    latest = next.count;
  }
  return all;
}

/// Sets `value` to digits/scale, correctly rounded, or returns false. A quotient of exact numbers is rounded
/// once. Rounding it again, from the 64 bits of x87, can err only if it lies halfway between two doubles.
inline bool divide_exactly(std::uint64_t digits, std::uint64_t scale, bool is_short, double& value) {
  if (is_short) {
    value = static_cast<double>(static_cast<std::int64_t>(digits)) /
            static_cast<double>(static_cast<std::int64_t>(scale));
    return true;
  }
  if (std::numeric_limits<long double>::digits != 64) return false;
  const long double quotient = static_cast<long double>(digits) / static_cast<long double>(scale);
  std::uint64_t significand = 0;
  std::memcpy(&significand, &quotient, sizeof significand);
  value = static_cast<double>(quotient);
  return (significand & 0x7FF) != 0x400;
}

/// Returns where the number ends, or null.
inline const char* take_number(const char* start, const char* end, char mark, bool takes_integers,
                               double& value) {
  const bool negative = *start == '-';
  const char* at = start + (negative ? 1 : 0);
  const Digits whole = digits_at(at);
  at += whole.count;
  const Digits decimals = *at == mark && mark != 0 ? digits_at(at + 1) : Digits{};
  if (whole.count == 0 || (decimals.count == 0 && !takes_integers)) return nullptr;
  at += decimals.count == 0 ? 0 : decimals.count + 1;
  if (const std::size_t count = whole.count + decimals.count; count <= most_digits && (*at | ' ') != 'e') {
    const std::uint64_t scale = powers_of_ten[decimals.count];
    if (divide_exactly(whole.value * scale + decimals.value, scale, count <= 15, value)) {
      value *= 1 - 2 * static_cast<int>(negative);
      return at;
    }
  }
  const auto [stop, error] = std::from_chars(start, end, value);
  return error == std::errc{} && mark == '.' ? stop : nullptr;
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

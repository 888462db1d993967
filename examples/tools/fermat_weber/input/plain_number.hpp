// Reads a plainly spelled number, correctly rounded, several bytes at a time. Each `take_` function returns
// where the number ends, or null, and may look 16 bytes past that.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <limits>

#ifdef __SSE4_1__
#include <smmintrin.h>
#endif

namespace support::weber {

/// The decimal mark of a column that has none: a digit never ends a run of digits.
inline constexpr char no_mark = '0';

/// As many as always fit 64 bits.
inline constexpr std::size_t most_digits = 19;

inline constexpr auto powers_of_ten = [] {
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

/// A number of any length, with or without an exponent.
inline const char* take_any_number(const char* start, const char* end, char mark, bool takes_integers,
                                   double& value) {
  const bool negative = *start == '-';
  const char* at = start + (negative ? 1 : 0);
  const Digits whole = digits_at(at);
  at += whole.count;
  const Digits decimals = *at == mark ? digits_at(at + 1) : Digits{};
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

#ifdef __SSE4_1__
/// A number of at most 15 bytes with no exponent, in one vector register.
inline const char* take_short_number(const char* at, char mark, bool takes_integers, double& value) {
  const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
  const __m128i over_nine = _mm_adds_epu8(_mm_sub_epi8(bytes, _mm_set1_epi8('0')), _mm_set1_epi8(0x76));
  // A minus sign counts as a leading 0.
  const int negative = *at == '-' ? 1 : 0;
  const auto others = static_cast<unsigned>(_mm_movemask_epi8(over_nine) ^ (negative | 0x30000));
  const int whole = std::countr_zero(others);
  int size = whole, decimals = 0;
  // Where each lane takes its digit from, counted from the number's end. A place before its start gives 0.
  __m128i places = _mm_setr_epi8(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  if (at[whole] == mark) {
    size = std::countr_zero(others & (others - 1));
    decimals = size - whole - 1;
    if (decimals == 0) return nullptr;
    places = _mm_add_epi8(places, _mm_cmplt_epi8(places, _mm_set1_epi8(static_cast<char>(-decimals))));
  } else if (!takes_integers) {
    return nullptr;
  }
  if (whole == negative || size > 15 || (at[size] | ' ') == 'e') return nullptr;
  const __m128i digits = _mm_shuffle_epi8(_mm_subs_epu8(bytes, _mm_set1_epi8('0')),
                                          _mm_add_epi8(places, _mm_set1_epi8(static_cast<char>(size))));
  const __m128i pairs = _mm_maddubs_epi16(digits, _mm_set1_epi16(1 << 8 | 10));
  const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
  const __m128i eights = _mm_madd_epi16(_mm_packus_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
  const __m128d halves = _mm_cvtepi32_pd(eights);
  value = _mm_cvtsd_f64(halves) * 1e8 + _mm_cvtsd_f64(_mm_unpackhi_pd(halves, halves));
  const auto scale = static_cast<std::int64_t>(powers_of_ten[static_cast<std::size_t>(decimals)]);
  if (decimals > 0) value /= static_cast<double>(scale);
  value =
      std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) | static_cast<std::uint64_t>(negative) << 63);
  return at + size;
}
#endif

inline const char* take_number(const char* start, const char* end, char mark, bool takes_integers,
                               double& value) {
#ifdef __SSE4_1__
  if (const char* stop = take_short_number(start, mark, takes_integers, value)) return stop;
#endif
  double long_value = 0;  // a variable of its own, so that `value` can stay in a register
  const char* const stop = take_any_number(start, end, mark, takes_integers, long_value);
  value = long_value;
  return stop;
}

}  // namespace support::weber

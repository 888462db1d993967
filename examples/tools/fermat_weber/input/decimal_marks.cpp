#include "tools/fermat_weber/input/decimal_marks.hpp"

#include <algorithm>
#include <cmath>

namespace support::weber {

void MarkEvidence::weigh(Spelling& number, std::string_view text, std::size_t row, std::size_t line) {
  has_integers = has_integers || number.mark == 0;
  if (number.mark == mark || number.mark == 0) return;
  if (mark != 0) {
    if (number.doubtful) number.value = as_thousands(number.value);
  } else if (!number.doubtful) {
    mark = number.mark;
  } else {
    if (doubts.empty()) {
      first_doubt_line = line;
      first_doubt = text;
    }
    doubts.emplace_back(row, number.mark);
  }
}

char infer_mark(const MarkEvidence& column, const std::string& elsewhere, char delimiter) {
  const auto doubted = [&](char mark) {
    return std::any_of(column.doubts.begin(), column.doubts.end(),
                       [&](auto& doubt) { return doubt.second == mark; });
  };
  const bool points = elsewhere.find('.') != std::string::npos,
             commas = elsewhere.find(',') != std::string::npos;
  if (points && commas) return 0;
  if (commas) return ',';
  // Semicolons go with decimal commas, so 1.200 above 950 is suspect even beside a pasted 48.1374.
  if (points) return delimiter == ';' && doubted('.') && column.has_integers ? '\0' : '.';
  return delimiter == ';' && !doubted('.') && !column.has_integers ? ',' : '\0';
}

double as_thousands(double value) { return std::round(value * 1000); }

}  // namespace support::weber

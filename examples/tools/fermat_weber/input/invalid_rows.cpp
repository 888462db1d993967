#include "tools/fermat_weber/input/invalid_rows.hpp"

#include <cmath>

#include "tools/common/text.hpp"

namespace support::weber {

void InvalidRows::add(const std::string& place, const RowFault& fault) {
  if (count_++ == 0) {
    first_place_ = place;
    first_ = fault;
  }
  if (fault.kind == RowFault::Kind::beyond_globe) ++beyond_globe_;
  if (fault.kind == RowFault::Kind::swapped && swapped_++ == 0) first_swapped_ = place + ": " + fault.cause;
}

bool InvalidRows::could_all_be_swapped(const PointTable& table) const {
  if (swapped_ <= beyond_globe_) return false;
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (std::abs(table.coordinate(row, 1)) > 90) return false;
  }
  return true;
}

/// One row among several may be a slip. A quarter of them are not.
bool InvalidRows::show_a_swap(const PointTable& table) const {
  return (table.size() == 0 || (swapped_ >= 2 && 3 * swapped_ >= table.size())) &&
         could_all_be_swapped(table);
}

std::string InvalidRows::refusal(const PointTable& table) const {
  if (show_a_swap(table))
    return first_swapped_ + ": the latitude and the longitude seem swapped (--swap-lat-lon exchanges them)";
  using Kind = RowFault::Kind;
  const bool is_off_globe = first_.kind == Kind::beyond_globe || first_.kind == Kind::swapped;
  const bool seems_planar = is_off_globe && beyond_globe_ + swapped_ > table.size();
  std::vector<std::string> remedies;
  if (table.size() > 0 && !seems_planar) remedies.emplace_back("--skip-invalid skips such rows");
  if (first_.kind == Kind::swapped && could_all_be_swapped(table))
    remedies.emplace_back("--swap-lat-lon is for a table whose latitude and longitude are swapped");
  if (is_off_globe ? beyond_globe_ + swapped_ > 1 || table.size() < 2
                   : count_ > table.size() || first_.kind == Kind::weight) {
    if (!first_.remedy.empty()) remedies.push_back(first_.remedy);
  }
  return remedies.empty() ? first() : first() + " (" + join(remedies, "; ") + ')';
}

}  // namespace support::weber

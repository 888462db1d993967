#pragma once

#include <string>

#include "tools/fermat_weber/input/point_table.hpp"

namespace support::weber {

/// Why a row is no point.
struct RowFault {
  enum class Kind { other, weight, beyond_globe, swapped };

  std::string cause;
  std::string remedy{};  ///< What would help if every row were like it, if anything.
  Kind kind = Kind::other;
};

/// Counts the rows that are no points, to tell a few bad rows from a table that is misread.
class InvalidRows {
 public:
  /// `place` is like "line 6".
  void add(const std::string& place, const RowFault& fault);

  std::size_t count() const { return count_; }

  /// The place and the cause of the first.
  std::string first() const { return first_place_ + ": " + first_.cause; }

  /// Skipping the rows would leave a wrong problem. `table` holds the valid ones.
  bool show_a_swap(const PointTable& table) const;

  /// A fault, with only the flags that would help.
  std::string refusal(const PointTable& table) const;

 private:
  bool could_all_be_swapped(const PointTable& table) const;

  std::string first_place_, first_swapped_;
  RowFault first_;
  std::size_t count_ = 0, swapped_ = 0, beyond_globe_ = 0;
};

}  // namespace support::weber

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/fermat_weber/input/layout.hpp"

namespace support::weber {

/// The columns that a problem is made of, by their places from 0.
struct Selection {
  std::vector<std::size_t> coordinates;
  std::optional<std::size_t> weight, group;
  std::optional<std::size_t> latitude, longitude;  ///< Set, both, if the coordinates are these.
};

/// Follows the flags, then the names, and otherwise takes the numeric columns that are not identifiers. Where
/// that leaves a doubt it throws an InputError that names the flag which settles it.
Selection select_columns(const Layout& layout, const ReadOptions& options, const std::string& file);

/// The name of a column, or "column 3" if it has none.
std::string column_title(const Layout& layout, std::size_t column);

/// The titles of some columns for a message, with a long list cut short.
std::string list_columns(const Layout& layout, const std::vector<std::size_t>& columns);

/// Which columns are used for what, and which are ignored.
std::string describe(const Layout& layout, const Selection& selection);

}  // namespace support::weber

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/fermat_weber/input/field.hpp"
#include "tools/fermat_weber/input/layout.hpp"

namespace support::weber {

/// What a problem is made of. Columns are given by their places from 0.
struct Selection {
  std::vector<Field> coordinates;  ///< On the globe, the latitude and then the longitude.
  std::optional<std::size_t> weight, group;
  bool geographic = false;
  bool guessed = false;            ///< Neither a name nor a flag says what the coordinates are.
  std::vector<std::string> notes;  ///< For the user.
};

/// Follows the flags, then the names, then a column of whole places, and otherwise takes the numeric columns
/// that are not identifiers. Where that leaves a doubt it throws an InputError that names the flag which
/// settles it.
Selection select_columns(const Layout& layout, const ReadOptions& options, const std::string& file);

/// The name of a column, or "column 3" if it has none.
std::string column_title(const Layout& layout, std::size_t column);

/// The title of its column, or for a part of a place "latitude", "x" or the like.
std::string field_title(const Layout& layout, const Field& field);

/// The titles of some columns for a message, with a long list cut short.
std::string list_columns(const Layout& layout, const std::vector<std::size_t>& columns);

/// Which columns are used for what, and which are ignored.
std::string describe(const Layout& layout, const Selection& selection);

}  // namespace support::weber

#pragma once

#include <array>
#include <string>
#include <vector>

#include "tools/fermat_weber/input/column_names.hpp"
#include "tools/fermat_weber/input/field.hpp"
#include "tools/fermat_weber/input/layout.hpp"

namespace support::weber {

/// Finds latitudes and longitudes by their names, with the columns and words that complete them.
class AngleColumns {
 public:
  /// `taken` marks the columns that serve another purpose. Both must outlive this.
  AngleColumns(const Layout& layout, const std::vector<bool>& taken);

  /// Latitude, longitude or unknown.
  Meaning meaning(std::size_t column) const { return names_[column].meaning; }

  /// The name leaves no doubt that it is an angle.
  bool is_sure(std::size_t column) const;

  /// The columns that are most likely to hold the latitude, or the longitude.
  std::vector<std::size_t> candidates(Meaning wanted) const;

  /// The latitude and the longitude that start in two columns. `notes` learns what their headers add.
  std::array<Field, 2> fields(std::size_t latitude, std::size_t longitude,
                              std::vector<std::string>& notes) const;

 private:
  std::optional<std::size_t> sixtieths(std::size_t degrees, AnglePart part, std::size_t next) const;
  std::optional<std::size_t> named_hemisphere(const Field& field) const;
  std::optional<std::size_t> adjacent_hemisphere(const Field& field) const;
  bool counts_backward(const Field& field, const Field& other) const;
  bool holds_hemispheres(std::size_t column, const Field& field) const;

  const std::vector<Column>& columns_;
  const std::vector<bool>& taken_;
  std::vector<AngleName> names_;
};

}  // namespace support::weber

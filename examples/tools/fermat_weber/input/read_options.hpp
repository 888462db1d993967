#pragma once

#include <string>
#include <vector>

namespace support::weber {

/// The flags that settle what a file leaves open. Empty or 0 means that the file decides. A column is given
/// by its name or by its number from 1.
struct ReadOptions {
  std::vector<std::string> columns{};
  std::string latitude{}, longitude{};
  std::string weight{};  ///< A column, or "none".
  std::string group{};
  std::string header{};    ///< "yes" or "no".
  std::string comments{};  ///< "yes" or "no".
  std::string quotes{};    ///< "yes" or "no".
  char delimiter = 0;
  char decimal = 0;
  bool planar = false;
  bool swap_lat_lon = false;
  bool skip_invalid = false;
  std::size_t sample_lines = 500;  ///< The lines from which the layout is told.

  bool names_coordinates() const { return !columns.empty() || !latitude.empty(); }

  bool operator==(const ReadOptions&) const = default;
};

}  // namespace support::weber

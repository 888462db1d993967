// Which field of a link's row holds what.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "tools/traffic/input/table_file.hpp"

namespace support::traffic {

/// In TNTP's order.
enum class LinkColumn {
  init_node,
  term_node,
  capacity,
  length,
  free_flow_time,
  b,
  power,
  speed,
  toll,
  link_type
};

inline constexpr std::array<std::string_view, 10> link_column_names{
    "init_node", "term_node", "capacity", "length", "free_flow_time",
    "b",         "power",     "speed",    "toll",   "link_type"};

struct LinkColumns {
  std::array<std::optional<std::size_t>, link_column_names.size()> fields{};
  std::size_t width = 0;  ///< The fields of a row.

  std::optional<std::size_t> operator[](LinkColumn column) const {
    return fields[static_cast<std::size_t>(column)];
  }
};

/// From the header, which is the first row or a comment before it, or else TNTP's order. It moves `table` to
/// its first link.
LinkColumns find_link_columns(TableFile& table);

}  // namespace support::traffic

#include "tools/traffic/input/node_file.hpp"

#include <array>

#include "tools/common/text.hpp"
#include "tools/traffic/input/table_file.hpp"

namespace support::traffic {
namespace {

struct NodeColumns {
  std::array<std::size_t, 3> fields{0, 1, 2};  ///< Node, x and y.
  std::size_t width = 3;
};

/// Those that the header names, if it names each once.
NodeColumns find_node_columns(const std::vector<std::string_view>& names) {
  constexpr std::array<std::string_view, 3> spellings{"node nodeid id n", "x xcoord lon lng longitude",
                                                      "y ycoord lat latitude"};
  NodeColumns columns{.width = names.size()};
  for (std::size_t k = 0; k < spellings.size(); ++k) {
    const std::vector<std::size_t> found = columns_named(names, spellings[k]);
    if (found.size() != 1) return {};
    columns.fields[k] = found.front();
  }
  return columns;
}

}  // namespace

Places read_nodes(LineReader& lines) {
  TableFile table(lines, FileKind::nodes);
  table.detect_delimiter();
  NodeColumns columns;
  if (table.has_row() && are_names(table.fields())) {
    columns = find_node_columns(table.filled_fields());
    table.advance();
  }
  const auto [node_field, x_field, y_field] = columns.fields;
  Places places;
  for (; table.has_row(); table.advance()) {
    const Position at = table.position();
    if (const std::size_t size = table.filled_fields().size(); columns.width == 3 && size != 3) {
      at.fail("the row has " + count_of(size, "field") + ", but a node needs 3: node, x, y");
    }
    const std::vector<std::string_view>& fields = table.fields_of_width(columns.width);
    const model::Node node = whole_number(at, "node", fields[node_field]);
    const Xy place{finite_number(at, "x", fields[x_field]), finite_number(at, "y", fields[y_field])};
    if (!places.emplace(node, place).second) at.fail("node " + std::to_string(node) + " is listed twice");
  }
  if (places.empty()) throw InputError(lines.name(), "it holds no nodes");
  return places;
}

}  // namespace support::traffic

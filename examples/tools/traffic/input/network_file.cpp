#include "tools/traffic/input/network_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "tools/common/text.hpp"

namespace support::traffic {
namespace {

void add_link(const Position& at, const std::vector<std::string_view>& fields, NetworkFile& file) {
  using enum LinkColumn;
  const auto text = [&](LinkColumn column) {
    return file.columns[column] ? fields[*file.columns[column]] : "";
  };
  const auto read = [&](auto parse, LinkColumn column, auto& target) {
    if (file.columns[column])
      target = parse(at, link_column_names[static_cast<std::size_t>(column)], text(column));
  };
  model::Link link;
  Road road{.line = at.line};
  read(whole_number, init_node, link.from);
  read(whole_number, term_node, link.to);
  read(amount, capacity, road.capacity);
  read(amount, length, road.length);
  if (parse_number(text(free_flow_time)) == HUGE_VAL) {
    file.network.closed_links.push_back(std::ssize(file.roads));
  } else {
    read(amount, free_flow_time, road.free_flow_time);
  }
  read(amount, b, road.b);
  read(amount, power, road.power);
  // A table may leave these empty, and name the type of a road in words.
  if (double unused = 0; !text(speed).empty()) read(finite_number, speed, unused);
  if (!text(toll).empty()) read(finite_number, toll, road.toll);
  road.type = parse_number(text(link_type)).value_or(NAN);
  if (road.capacity == 0 && road.free_flow_time > 0 && road.b > 0 && road.power > 0) {
    at.fail("capacity is 0, but must be positive where the cost depends on it");
  }
  file.network.links.push_back(link);
  file.roads.push_back(road);
}

void note_closed_links(NetworkFile& file) {
  const std::vector<splitvi::Index>& closed = file.network.closed_links;
  if (closed.empty()) return;
  file.notes.push_back(file.name + ": closed " + count_of(closed.size(), "link") +
                       " with an infinite free_flow_time. The first is on line " +
                       std::to_string(file.roads[static_cast<std::size_t>(closed.front())].line));
}

}  // namespace

NetworkFile read_network(LineReader& lines) {
  TableFile table(lines, FileKind::network);
  NetworkFile file;
  file.name = lines.name();
  file.columns = find_link_columns(table);
  for (; table.has_row(); table.advance()) {
    add_link(table.position(), table.fields_of_width(file.columns.width), file);
  }
  file.metadata = table.metadata();
  file.notes = std::move(table.notes());
  if (file.roads.empty()) throw InputError(file.name, "it holds no links");
  if (file.metadata.links && *file.metadata.links != std::ssize(file.roads)) {
    throw InputError(file.name, "<NUMBER OF LINKS> is " + std::to_string(*file.metadata.links) +
                                    ", but the file holds " + count_of(file.roads.size(), "link"));
  }
  note_closed_links(file);
  if (file.metadata.first_thru_node) set_first_thru_node(file.network, *file.metadata.first_thru_node);
  return file;
}

void set_first_thru_node(model::Network& network, model::Node first) {
  std::set<model::Node> nodes;
  for (const model::Link& link : network.links) {
    if (link.from < first) nodes.insert(link.from);
    if (link.to < first) nodes.insert(link.to);
  }
  network.zones.assign(nodes.begin(), nodes.end());
}

}  // namespace support::traffic

#pragma once

#include <cmath>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "tools/common/text.hpp"
#include "tools/traffic/input/node_file.hpp"
#include "tools/traffic/input/scenario.hpp"

struct FuzzedFiles {
  std::optional<support::traffic::NetworkFile> net;
  std::optional<support::traffic::TripsFile> trips;
  std::optional<support::traffic::Places> places;
};

template <class File>
std::optional<File> read_or_refuse(File (*read)(support::LineReader&), std::string_view bytes) {
  try {
    auto lines = support::LineReader::from_memory(bytes, "fuzz", 1 + bytes.size() % 64);
    return read(lines);
  } catch (const support::InputError&) {
    return std::nullopt;
  }
}

/// Reads the bytes as "NET|TRIPS|NODES", or all of them as each. What is not refused with an InputError must
/// be data that the library accepts.
inline FuzzedFiles read_fuzzed_files(std::string_view bytes) {
  namespace tntp = support::traffic;
  const std::vector<std::string_view> parts = support::split(bytes, '|');
  const auto part = [&](std::size_t k) { return parts[k % parts.size()]; };
  FuzzedFiles files{read_or_refuse(tntp::read_network, part(0)), read_or_refuse(tntp::read_trips, part(1)),
                    read_or_refuse(tntp::read_nodes, part(2))};
  try {
    if (files.net && bpr_costs(*files.net).size() != std::ssize(files.net->network.links)) {
      throw std::logic_error("a link has no cost");
    }
  } catch (const support::InputError&) {
    files.net.reset();
  }
  for (const auto& trips : files.trips.value_or(tntp::TripsFile{}).demand) {
    if (!std::isfinite(trips.flow) || trips.flow <= 0) throw std::logic_error("a bad flow");
  }
  for (const auto& [node, place] : files.places.value_or(tntp::Places{})) {
    if (!std::isfinite(place.x) || !std::isfinite(place.y)) throw std::logic_error("a bad place");
  }
  return files;
}

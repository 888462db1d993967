#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "support/gzip.hpp"
#include "tools/common/input/line_reader.hpp"

/// The bytes are read or refused, in whatever chunks they come. Packed, they give the same lines.
inline void fuzz_gzip(std::string_view bytes) {
  const auto read = [](std::string_view source, std::size_t chunk) -> std::optional<std::string> {
    try {
      auto lines = support::LineReader::from_memory(source, "fuzz", chunk);
      std::string text;
      while (const auto line = lines.next()) text.append(*line) += '\n';
      return text;
    } catch (const support::InputError&) {
      return std::nullopt;
    }
  };
  const auto text = read(bytes, 1 << 12);
  if (text != read(bytes, 61)) throw std::logic_error("the chunks change the text");
  if (!support::is_gzip(bytes) && text != read(gzipped(std::string(bytes)), 7))
    throw std::logic_error("packing changes the text");
}

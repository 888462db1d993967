// These programs are built with unusual flags, and so do without a test framework.
#pragma once

#include <iostream>
#include <stdexcept>
#include <string_view>

inline int failures = 0;

inline void expect(bool holds, std::string_view claim) {
  if (holds) return;
  ++failures;
  std::cerr << "It is not true that " << claim << ".\n";
}

/// Whether the call throws std::invalid_argument, with a message that holds `text`.
bool refuses(const auto& call, std::string_view text = "") {
  try {
    call();
  } catch (const std::invalid_argument& error) {
    return std::string_view(error.what()).find(text) != std::string_view::npos;
  }
  return false;
}

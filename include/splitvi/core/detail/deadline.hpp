#pragma once

#include <chrono>
#include <optional>

namespace splitvi::detail {

/// A time after which long work is dropped. Without one it reads no clock.
struct Deadline {
  std::optional<std::chrono::steady_clock::time_point> time{};

  bool passed() const { return time && std::chrono::steady_clock::now() > *time; }
};

}  // namespace splitvi::detail

#pragma once

#include <vector>

#include "splitvi/core/observer.hpp"

namespace support {

/// The observer of every tool: the table of --verbose, progress on a terminal, and Ctrl-C. While one exists,
/// Ctrl-C stops the solve at its next iteration, and another after a second or more ends the program.
class Monitor {
 public:
  explicit Monitor(bool verbose);
  ~Monitor();
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  splitvi::Signal operator()(const splitvi::Progress& progress);

  static bool interrupted();

  bool is_verbose() const { return verbose_; }

  /// Evenly spaced iterations, a thousand at most, and the latest.
  const std::vector<splitvi::Progress>& history() const { return history_; }

 private:
  void remember(const splitvi::Progress& progress);

  bool verbose_;
  std::vector<splitvi::Progress> history_;
  std::size_t calls_ = 0, spacing_ = 1;
  void (*previous_handler_)(int);
};

}  // namespace support

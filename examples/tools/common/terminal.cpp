#include "tools/common/terminal.hpp"

#include <unistd.h>

#include <chrono>
#include <iostream>
#include <utility>

#include "tools/common/text.hpp"

namespace support {
namespace {

auto next_redraw = std::chrono::steady_clock::now() + std::chrono::seconds(1);
bool progress_is_shown = false;

}  // namespace

bool progress_is_due() {
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  return on_terminal && std::chrono::steady_clock::now() >= next_redraw;
}

void show_progress(std::string_view text) {
  if (!progress_is_due()) return;
  next_redraw = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  progress_is_shown = true;
  std::cerr << '\r' << printable(text, 76) << "\x1B[K";
}

void clear_progress() {
  if (std::exchange(progress_is_shown, false)) std::cerr << "\r\x1B[K";
}

void note(std::string_view text) {
  clear_progress();
  std::cerr << std::string(text) + '\n';
}

}  // namespace support

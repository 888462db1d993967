#include "tools/common/monitor.hpp"

#include <atomic>
#include <csignal>
#include <ctime>
#include <iostream>

#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"

namespace support {
namespace {

/// In milliseconds, or −1 before the first.
std::atomic<long long> first_interrupt = -1;

/// A launcher may pass one Ctrl-C on twice, so only a later one counts as a second.
void on_interrupt(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1'000'000;
  long long first = -1;
  if (first_interrupt.compare_exchange_strong(first, now) || now - first < 1000) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

Monitor::Monitor(bool verbose) : verbose_(verbose), previous_handler_(std::signal(SIGINT, on_interrupt)) {}

Monitor::~Monitor() {
  clear_progress();
  if (!interrupted()) std::signal(SIGINT, previous_handler_);
}

bool Monitor::interrupted() { return first_interrupt >= 0; }

splitvi::Signal Monitor::operator()(const splitvi::Progress& progress) {
  remember(progress);
  if (verbose_) {
    clear_progress();
    splitvi::PrintProgress{std::cerr}(progress);
  } else if (progress_is_due()) {
    show_progress("iteration " + std::to_string(progress.iterations) + ", relative residual " +
                  format_number(progress.relative_residual, 3) + " (Ctrl-C prints the best point so far)");
  }
  return interrupted() ? splitvi::Signal::stop : splitvi::Signal::proceed;
}

void Monitor::remember(const splitvi::Progress& progress) {
  if (calls_ > 0 && (calls_ - 1) % spacing_ != 0) history_.pop_back();
  if (history_.size() == 1000) {
    for (std::size_t i = 0; i < 500; ++i) history_[i] = history_[2 * i];
    history_.resize(500);
    spacing_ *= 2;
  }
  history_.push_back(progress);
  ++calls_;
}

}  // namespace support

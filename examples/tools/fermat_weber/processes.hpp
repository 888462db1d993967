#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tools/common/monitor.hpp"
#include "tools/fermat_weber/job.hpp"

namespace support::weber {

using Texts = std::vector<std::string>;

/// The processes that run the tool. All of them make the same calls in the same order. The defaults are those
/// of a process that is alone.
class Processes {
 public:
  virtual ~Processes() = default;

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t count() const { return 1; }

  /// The texts of every process, by rank. No text holds a zero byte.
  virtual std::vector<Texts> exchange(const Texts& own) const { return {own}; }

  /// Each replaces the values by their sums or their maxima over the processes.
  virtual void add_up(std::span<double> /*values*/) const {}
  virtual void maximise(std::span<double> /*values*/) const {}

  /// One facility for each group.
  virtual std::vector<Facility> solve(const Job& job, Monitor& monitor) const = 0;

  /// Runs work that may fail in some processes alone, and then throws the first failure in all.
  void together(const std::function<void()>& work) const;
};

}  // namespace support::weber

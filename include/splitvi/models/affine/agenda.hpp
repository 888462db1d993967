#pragma once

#include <algorithm>

namespace splitvi::detail::affine {

/// What an iteration is spent on.
enum class Job { iterate, polish, sharpen };

/// Shares out the iterations by counted work, never by a clock. Each side job gets about as much work as the
/// plain iteration has had, so it can slow a solve by no more than a constant factor.
class Agenda {
 public:
  Agenda() = default;

  /// Most problems are solved before polishing would pay, so it waits for `patience` of work.
  explicit Agenda(double patience) : next_polish_(patience) {}

  Job job() const { return job_; }

  /// Books the work of the latest iteration.
  void spend(double work) {
    (job_ == Job::iterate ? iterated_ : job_ == Job::polish ? polished_ : sharpened_) += work;
  }

  /// Asks for a few rounds of sharpening, unless it has had its share.
  void suspect() {
    if (rounds_left_ == 0 && 5 * sharpened_ <= iterated_) rounds_left_ = 3;
  }

  /// Chooses the next job.
  void advance(bool polisher_gave_up) {
    if (in_polishing_turn_ && (polisher_gave_up || polished_ >= iterated_)) {
      in_polishing_turn_ = false;
      next_polish_ = 2 * iterated_;
    }
    if (iterated_ >= next_polish_) in_polishing_turn_ = true;
    job_ = rounds_left_ > 0 ? Job::sharpen : in_polishing_turn_ ? Job::polish : Job::iterate;
    rounds_left_ = std::max(0, rounds_left_ - 1);
  }

 private:
  Job job_ = Job::iterate;
  double iterated_ = 0, polished_ = 0, sharpened_ = 0, next_polish_ = 0;
  int rounds_left_ = 0;
  bool in_polishing_turn_ = false;
};

}  // namespace splitvi::detail::affine

#pragma once

#include <mpi.h>

#include <algorithm>
#include <concepts>
#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "splitvi/parallel/threads.hpp"

namespace splitvi {

/// The ranks of an MPI communicator, with threads inside each. Every rank must make the same calls of the
/// library in the same order. Only the calling thread uses MPI, so MPI_THREAD_FUNNELED is enough.
///
/// A reduction is one MPI_Allgather. Each rank folds the tallies in rank order, so all get the same bits and
/// take the same decisions. A rank's wish to stop, or the news of its exception, travels with its tally.
class Mpi {
 public:
  /// The communicator stays the caller's, and must outlive the team.
  explicit Mpi(MPI_Comm communicator) : communicator_(communicator) {
    require_running();
    if (communicator == MPI_COMM_NULL) detail::reject("splitvi: the communicator is MPI_COMM_NULL");
    int joins_two_groups = 0;
    MPI_Comm_test_inter(communicator, &joins_two_groups);
    if (joins_two_groups != 0) {
      detail::reject("splitvi: the communicator is an intercommunicator; merge it with MPI_Intercomm_merge");
    }
    MPI_Comm_rank(communicator, &rank_);
    MPI_Comm_size(communicator, &ranks_);
    MPI_Query_thread(&thread_level_);
    use_threads(0);
  }

  int rank() const { return rank_; }
  int ranks() const { return ranks_; }

  /// Under MPI_THREAD_SINGLE the default is one thread, and a request for more fails on all ranks.
  void use_threads(int count) {
    threads_.use_threads(count);
    if (thread_level_ != MPI_THREAD_SINGLE || threads() == 1) return;
    threads_.use_threads(1);
    if (count == 0) return;
    guard([&] {
      detail::reject("splitvi: threads is ", count, ", but MPI_THREAD_SINGLE allows only 1; ",
                     "call MPI_Init_thread with MPI_THREAD_FUNNELED");
    });
  }

  int threads() const { return threads_.threads(); }

  template <std::invocable<Index, int> Work>
  void for_each(Index parts, Work&& work) {
    guard([&] { threads_.for_each(parts, work); });
  }

  template <Real Scalar, std::invocable<Index, Tally<Scalar>> Work>
  Tally<Scalar> reduce(Reduction<Scalar>& reduction, Work&& work) {
    guard([&] { threads_.reduce(reduction, work); });
    const Index stride = reduction.width() + 1;
    std::vector<Scalar>& tallies = std::get<std::vector<Scalar>>(tallies_);
    tallies.resize(static_cast<std::size_t>(stride * ranks_));
    std::copy_n(reduction.totals().sums.data(), reduction.width(), tallies.data() + rank_ * stride);
    exchange(tallies.data(), stride);
    reduction.fold(tallies.data(), ranks_, stride);
    return reduction.totals();
  }

  /// After an exception, further work is skipped until the other ranks have been told.
  template <std::invocable Work>
  void guard(Work&& work) {
    if (failure_) return;
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  /// The other ranks learn of an interrupt at the next reduction, so it takes effect one iteration late.
  std::optional<Status> agree(std::optional<Status> interrupt) {
    if (interrupt && !wish_) wish_ = interrupt;
    return agreed_;
  }

  void finish() {
    std::vector<float>& notes = std::get<std::vector<float>>(tallies_);
    notes.resize(static_cast<std::size_t>(ranks_));
    exchange(notes.data(), 1);
    wish_ = agreed_ = std::nullopt;
  }

 private:
  /// A note is 0, 1 + a status, or this.
  static constexpr int failed = -1;

  /// MPI would end the process, or worse, at a call that these forbid.
  static void require_running() {
    int initialised = 0, finalised = 0;
    MPI_Initialized(&initialised);
    MPI_Finalized(&finalised);
    if (initialised == 0) detail::reject("splitvi: MPI_Init must be called before an Mpi team is made");
    if (finalised != 0) detail::reject("splitvi: an Mpi team cannot be used after MPI_Finalize");
  }

  void require_permitted_thread() const {
    int is_main = 1;
    if (thread_level_ < MPI_THREAD_SERIALIZED) MPI_Is_thread_main(&is_main);
    if (is_main == 0) {
      detail::reject(
          "splitvi: below MPI_THREAD_SERIALIZED, only the thread that started MPI may use an Mpi team");
    }
  }

  template <Real Scalar>
  static MPI_Datatype datatype() {
    return std::same_as<Scalar, float>    ? MPI_FLOAT
           : std::same_as<Scalar, double> ? MPI_DOUBLE
                                          : MPI_LONG_DOUBLE;
  }

  /// Gathers `stride` scalars of each rank, the last of which is its note.
  template <Real Scalar>
  void exchange(Scalar* records, Index stride) {
    require_running();
    require_permitted_thread();
    const auto note_of = [&](int rank) -> Scalar& { return records[(rank + 1) * stride - 1]; };
    note_of(rank_) = static_cast<Scalar>(failure_ ? failed : wish_ ? 1 + static_cast<int>(*wish_) : 0);
    check(MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, records, static_cast<int>(stride),
                        datatype<Scalar>(), communicator_));
    for (int rank = 0; rank < ranks_; ++rank) {
      const auto note = static_cast<int>(note_of(rank));
      if (note == failed) share_failure(rank);
      if (note > 0 && !agreed_) agreed_ = static_cast<Status>(note - 1);
    }
  }

  /// The culprit rethrows its own exception. The others throw its message, as the same kind if it was bad
  /// input.
  [[noreturn]] void share_failure(int culprit) {
    const std::exception_ptr own = std::exchange(failure_, nullptr);
    wish_ = agreed_ = std::nullopt;
    std::string news = rank_ == culprit ? describe(own) : std::string();
    auto length = static_cast<int>(news.size());
    check(MPI_Bcast(&length, 1, MPI_INT, culprit, communicator_));
    news.resize(static_cast<std::size_t>(length));
    check(MPI_Bcast(news.data(), length, MPI_CHAR, culprit, communicator_));
    if (rank_ == culprit) std::rethrow_exception(own);
    const std::string message = detail::join("rank ", culprit, ": ", news.substr(1));
    if (news.front() == bad_input) throw std::invalid_argument(message);
    throw std::runtime_error(message);
  }

  static constexpr char bad_input = 'i', other_failure = 'o';

  static std::string describe(const std::exception_ptr& failure) {
    try {
      std::rethrow_exception(failure);
    } catch (const std::invalid_argument& error) {
      return bad_input + std::string(error.what());
    } catch (const std::exception& error) {
      return other_failure + std::string(error.what());
    } catch (...) {
      return other_failure + std::string("an exception that is no std::exception");
    }
  }

  static void check(int code) {
    if (code != MPI_SUCCESS) throw std::runtime_error(detail::join("an MPI call failed with code ", code));
  }

  MPI_Comm communicator_;
  int rank_ = 0, ranks_ = 1, thread_level_ = MPI_THREAD_SINGLE;
  Threads threads_;
  std::tuple<std::vector<float>, std::vector<double>, std::vector<long double>> tallies_;
  std::exception_ptr failure_;
  std::optional<Status> wish_, agreed_;
};

}  // namespace splitvi

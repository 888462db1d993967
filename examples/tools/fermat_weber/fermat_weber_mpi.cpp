// fermat_weber across MPI ranks. Each rank reads its own files and keeps their points.
#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <numeric>
#include <optional>
#include <streambuf>
#include <thread>

#include "splitvi/parallel/mpi.hpp"
#include "tools/fermat_weber/locate.hpp"
#include "tools/fermat_weber/run.hpp"

namespace {

using namespace support::weber;

int size_of(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  return size;
}

class Ranks final : public Processes {
 public:
  std::size_t rank() const override {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return static_cast<std::size_t>(rank);
  }

  std::size_t count() const override { return static_cast<std::size_t>(size_of(MPI_COMM_WORLD)); }

  std::vector<Texts> exchange(const Texts& own) const override {
    std::string sent;
    for (const std::string& text : own) sent.append(text) += '\0';
    const auto size = static_cast<int>(sent.size());
    std::vector<int> sizes(count()), starts(count() + 1);
    MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
    std::string received(static_cast<std::size_t>(starts.back()), '\0');
    MPI_Allgatherv(sent.data(), size, MPI_CHAR, received.data(), sizes.data(), starts.data(), MPI_CHAR,
                   MPI_COMM_WORLD);

    std::vector<Texts> all(count());
    const char* at = received.data();
    for (std::size_t from = 0; from < all.size(); ++from) {
      while (at < received.data() + starts[from + 1]) at += all[from].emplace_back(at).size() + 1;
    }
    return all;
  }

  void add_up(std::span<double> values) const override { combine(values, MPI_SUM); }
  void maximise(std::span<double> values) const override { combine(values, MPI_MAX); }

  std::vector<Facility> solve(const Job& job, support::Monitor& monitor) const override {
    return locate_in_turn(splitvi::Mpi{MPI_COMM_WORLD}, job, monitor);
  }

 private:
  static void combine(std::span<double> values, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                  MPI_COMM_WORLD);
  }
};

/// The ranks of one machine share its cores, unless the environment says otherwise.
int default_threads() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int share = std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / size_of(machine));
  MPI_Comm_free(&machine);
  const int usable = splitvi::Threads{}.threads();
  return std::getenv("OMP_NUM_THREADS") != nullptr ? usable : std::min(share, usable);
}

/// All ranks would say the same, so only the first is heard.
class Silence : std::streambuf {
 public:
  Silence() : out_(std::cout.rdbuf(this)), err_(std::cerr.rdbuf(this)) {}
  ~Silence() override {
    std::cout.rdbuf(out_);
    std::cerr.rdbuf(err_);
  }

 private:
  int overflow(int character) override { return traits_type::not_eof(character); }

  std::streambuf *out_, *err_;
};

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const Ranks ranks;
  std::optional<Silence> silence;
  if (ranks.rank() > 0) silence.emplace();
  const int code = support::run_tool("fermat_weber_mpi", [&] {
    auto request = parse_request("fermat_weber_mpi", "mpirun -n 2 ", argc, argv);
    if (!request) return 0;
    if (int& threads = request->shared.options.threads; threads == 0) threads = default_threads();
    return run_request(*request, ranks);
  });
  MPI_Finalize();
  return code;
}

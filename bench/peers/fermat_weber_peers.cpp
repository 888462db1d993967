// Times fermat_weber::solve on one thread beside a plain Weiszfeld loop, NLopt's L-BFGS and pcaPP.
//
// Every answer must have an objective within 1e-9 of the optimum, checked in long double. Each peer starts
// from the mean and runs at the loosest power of ten of its tolerance that passes, which a user could not
// know. We run with the default options, and also check the input and prove the gap.
#include <nlopt.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <vector>

#include "splitvi/models/fermat_weber.hpp"
#include "support/point_clouds.hpp"

namespace {

namespace fw = splitvi::fermat_weber;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using splitvi::Index;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr double accuracy = 1e-9, failed = std::numeric_limits<double>::infinity();

constexpr Index million = Index{1} << 20;

/// The points one after another, which suits a loop over them. Without weights, no peer pays for any.
template <bool weighted>
struct Rows {
  const double* data;
  Index count, dimension;
  const double* weights = nullptr;

  double weight(Index i) const { return weighted ? weights[i] : 1; }

  double operator()(Index i, Index k) const { return data[i * dimension + k]; }
};

template <bool weighted>
long double objective(const Rows<weighted>& b, const double* y) {
  long double total = 0;
  for (Index i = 0; i < b.count; ++i) {
    long double square = 0;
    for (Index k = 0; k < b.dimension; ++k) {
      const long double offset = static_cast<long double>(y[k]) - b(i, k);
      square += offset * offset;
    }
    total += b.weight(i) * std::sqrt(square);
  }
  return total;
}

template <bool weighted>
double distance(const Rows<weighted>& b, Index i, const double* y) {
  double square = 0;
  for (Index k = 0; k < b.dimension; ++k) square += (y[k] - b(i, k)) * (y[k] - b(i, k));
  return std::sqrt(square);
}

/// Returns the total weight.
template <bool weighted>
double mean(const Rows<weighted>& b, VectorXd& y) {
  double total = weighted ? 0 : static_cast<double>(b.count);
  y.setZero(b.dimension);
  for (Index i = 0; i < b.count; ++i) {
    if (weighted) total += b.weight(i);
    for (Index k = 0; k < b.dimension; ++k) y(k) += b.weight(i) * b(i, k);
  }
  y /= total;
  return total;
}

/// Stops when a step is at most `tolerance` times the length of y.
template <bool weighted>
void weiszfeld(const Rows<weighted>& b, double tolerance, VectorXd& y, VectorXd& next) {
  mean(b, y);
  for (Index iteration = 0; iteration < std::max<Index>(500, 5'000'000 / b.count); ++iteration) {
    double total = 0;
    next.setZero(b.dimension);
    for (Index i = 0; i < b.count; ++i) {
      const double pull = b.weight(i) / std::max(distance(b, i, y.data()), 1e-100);
      total += pull;
      for (Index k = 0; k < b.dimension; ++k) next(k) += pull * b(i, k);
    }
    next /= total;
    y.swap(next);
    if ((y - next).norm() <= tolerance * y.norm()) return;
  }
}

/// The mean distance and its gradient, for NLopt.
template <bool weighted>
double mean_distance(unsigned /*n*/, const double* y, double* gradient, void* data) {
  const auto [b, share] = *static_cast<const std::pair<Rows<weighted>, double>*>(data);
  double total = 0;
  std::fill_n(gradient, b.dimension, 0.0);
  for (Index i = 0; i < b.count; ++i) {
    const double length = distance(b, i, y), pull = b.weight(i) * share / std::max(length, 1e-100);
    total += b.weight(i) * length;
    for (Index k = 0; k < b.dimension; ++k) gradient[k] += pull * (y[k] - b(i, k));
  }
  return total * share;
}

template <bool weighted>
VectorXd lbfgs(Rows<weighted> b, double tolerance) {
  VectorXd y;
  std::pair problem{b, 1 / mean(b, y)};
  nlopt_opt solver = nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(b.dimension));
  nlopt_set_min_objective(solver, mean_distance<weighted>, &problem);
  nlopt_set_ftol_rel(solver, tolerance);
  nlopt_set_vector_storage(solver, 10);
  nlopt_set_maxeval(solver, 1000);
  double value = 0;
  nlopt_optimize(solver, y.data(), &value);
  nlopt_destroy(solver);
  return y;
}

using Run = std::function<void()>;

double milliseconds_of(const Run& run) {
  const auto start = std::chrono::steady_clock::now();
  run();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

/// The best time of each run in milliseconds. They take turns, so that a slow spell of the machine hits all.
/// A turn repeats a short run, so that none depends on whose copy of the points the last one left in the
/// cache.
std::vector<double> race(const std::vector<Run>& runs) {
  constexpr double shortest_turn = 30, budget = 1500;
  std::vector<double> best(runs.size(), failed);
  double spent = 0;
  for (int round = 0; round < 3 || spent < budget; ++round) {
    for (std::size_t i = 0; i < runs.size(); ++i) {
      for (const double end = spent + shortest_turn; runs[i] && spent < end;) {
        const double taken = milliseconds_of(runs[i]);
        best[i] = std::min(best[i], taken);
        spent += taken;
      }
    }
  }
  return best;
}

/// `run` at the loosest tolerance after which `passes()`, or none.
Run at_loosest(const std::function<void(double)>& run, const std::function<bool()>& passes) {
  for (int digits = 1; digits <= 15; ++digits) {
    const double tolerance = std::pow(10.0, -digits);
    run(tolerance);
    if (passes()) return [run, tolerance] { run(tolerance); };
  }
  return {};
}

/// The times of l1median_NLM and l1median_VaZh. The script applies the same rule, and R sums in long double.
std::pair<double, double> time_pcapp(const std::filesystem::path& script, const std::filesystem::path& folder,
                                     const MatrixXd& points, long double ceiling) {
  const auto input = folder / "points.bin", output = folder / "times.txt";
  std::ofstream file(input, std::ios::binary);
  const double header[] = {static_cast<double>(points.rows()), static_cast<double>(points.cols()),
                           static_cast<double>(ceiling)};
  file.write(reinterpret_cast<const char*>(header), sizeof header);
  file.write(reinterpret_cast<const char*>(points.data()),
             points.size() * static_cast<Index>(sizeof(double)));
  file.close();
  const std::string command = splitvi::detail::join("Rscript ", script, " ", input, " ", output);
  std::string nlm, vazh;
  // NOLINTNEXTLINE(bugprone-command-processor): the peer is an R package.
  if (std::system(command.c_str()) != 0 || !(std::ifstream(output) >> nlm >> vazh))
    throw std::runtime_error(command + " failed");
  return {std::stod(nlm), std::stod(vazh)};
}

struct Arguments {
  std::string script, scratch;  ///< For pcaPP, which is left out without them.
};

/// Prints a row, and returns the fastest peer's time over ours.
template <fw::Weights W = fw::Unweighted>
double compare(const char* kind, const MatrixXd& points, const Arguments& arguments, const W& weights = {}) {
  constexpr bool weighted = fw::PointRows<W>;
  const RowMatrix by_row = points;
  Rows<weighted> b{by_row.data(), points.rows(), points.cols()};
  if constexpr (weighted) b.weights = weights.data();
  VectorXd y, scratch;
  weiszfeld(b, 1e-9, y, scratch);
  const long double ceiling = std::min(objective(b, y.data()), objective(b, b.data)) * (1 + accuracy);
  const auto accurate = [&](const VectorXd& location) { return objective(b, location.data()) <= ceiling; };

  fw::Result<> result, result_by_row;
  const auto passes = [&] { return accurate(y); };
  const std::vector<double> times =
      race({[&] { result = fw::solve(points, weights, {.threads = 1}); },
            [&] { result_by_row = fw::solve(by_row, weights, {.threads = 1}); },
            at_loosest([&](double tolerance) { weiszfeld(b, tolerance, y, scratch); }, passes),
            at_loosest([&](double tolerance) { y = lbfgs(b, tolerance); }, passes)});
  const auto if_right = [&](const fw::Result<>& answer, double time) {
    return answer.status == splitvi::Status::solved && accurate(answer.location) ? time : failed;
  };
  const double ours = if_right(result, times[0]), ours_by_row = if_right(result_by_row, times[1]);
  const double loop = times[2], nlopt = times[3];
  // pcaPP takes no weights.
  const auto [nlm, vazh] = arguments.script.empty() || weighted
                               ? std::pair{failed, failed}
                               : time_pcapp(arguments.script, arguments.scratch, points, ceiling);
  const double fastest = std::min({loop, nlopt, nlm, vazh});
  std::printf("| %td × %td | %s | %.2f | %.2f | %td | %.1f | %.1f | %.0f | %.0f | %.1f | %.1f |\n",
              points.rows(), points.cols(), kind, ours, ours_by_row, result.passes, loop, nlopt, nlm, vazh,
              fastest / ours, fastest / ours_by_row);
  std::fflush(stdout);
  return fastest / ours;
}

/// Every kind of input in two or three dimensions.
void compare_kinds(Index dimension, const Arguments& arguments) {
  const MatrixXd clustered = bench::clustered_points(million, dimension);
  const Eigen::ArrayXd ratios{{compare("uniform", bench::uniform_points(million, dimension), arguments),
                               compare("clustered", clustered, arguments),
                               compare("skewed", bench::skewed_points(million, dimension), arguments),
                               compare("sorted", bench::sorted(clustered), arguments),
                               compare("weighted", clustered, arguments, bench::skewed_weights(million))}};
  std::printf("| | geometric mean | | | | | | | | %.1f | |\n", std::exp(ratios.log().mean()));
  // Every peer is slow here, which would flatter the mean.
  compare("on a point", bench::points_with_optimum_on_one(million, dimension), arguments);
}

/// The same numbers as planar points, as `float`, on two threads, and as degrees on the globe.
void compare_variants(const char* kind, const MatrixXd& points) {
  const Eigen::MatrixXf floats = points.cast<float>();
  const auto must_solve = [](const fw::Result<>& result) {
    if (result.status != splitvi::Status::solved) throw std::runtime_error("a variant was not solved");
  };
  const std::vector<double> times = race({[&] { must_solve(fw::solve(points, {.threads = 1})); },
                                          [&] { must_solve(fw::solve(floats, {.threads = 1})); },
                                          [&] { must_solve(fw::solve_on_sphere(points, {.threads = 1})); },
                                          [&] { must_solve(fw::solve(points, {.threads = 2})); }});
  std::printf(
      "%s: plane %.2f ms, float %.2f ms, globe %.2f ms (%.1f times the plane), two threads %.2f times as "
      "fast\n",
      kind, times[0], times[1], times[2], times[2] / times[0], times[0] / times[3]);
}

/// The loop gets one tolerance for all groups.
void compare_groups(Index groups, Index size) {
  const MatrixXd points = bench::uniform_points(groups * size, 2);
  const RowMatrix by_row = points;
  const auto rows = [&](Index group) { return Rows<false>{&by_row(group * size, 0), size, 2}; };
  std::vector<Index> labels;
  labels.reserve(static_cast<std::size_t>(points.rows()));
  for (Index row = 0; row < points.rows(); ++row) labels.push_back(row / size);

  std::vector<fw::Result<>> results;
  const auto ours = [&](int threads) {
    results = fw::solve_groups(points, fw::unweighted, labels, {.threads = threads});
  };
  ours(1);

  MatrixXd answers(2, groups);
  const auto run_loop = [&](double tolerance) {
    VectorXd y, scratch;
    for (Index group = 0; group < groups; ++group) {
      weiszfeld(rows(group), tolerance, y, scratch);
      answers.col(group) = y;
    }
  };
  // Each side is held to the other's objective, group by group.
  const auto agree = [&] {
    for (Index group = 0; group < groups; ++group) {
      const fw::Result<>& result = results[static_cast<std::size_t>(group)];
      const long double ratio =
          objective(rows(group), &answers(0, group)) / objective(rows(group), result.location.data());
      if (result.status != splitvi::Status::solved || std::abs(ratio - 1) > accuracy) return false;
    }
    return true;
  };
  const std::vector<double> times = race({[&] { ours(1); }, [&] { ours(2); }, at_loosest(run_loop, agree)});
  const double one_thread = times[0], two_threads = times[1], loop = times[2];
  std::printf(
      "\n%td groups of %td points: %.0f ms on one thread, %.0f ms on two, Weiszfeld %.0f ms, ratio %.1f\n",
      groups, size, one_thread, two_threads, loop, loop / one_thread);
}

}  // namespace

/// The arguments are the R script and a scratch folder. Without them pcaPP is left out.
int main(int argc, char** argv) {
  const Arguments arguments = argc == 3 ? Arguments{argv[1], argv[2]} : Arguments{};
  std::puts("Milliseconds on one thread; inf marks a peer that did not run or did not reach the accuracy.\n");
  std::puts(
      "| Points | Kind | Ours | Row-major | Passes | Weiszfeld | NLopt | NLM | VaZh | Ratio | Row-major |");
  std::puts("|---|---|---|---|---|---|---|---|---|---|---|");
  compare_kinds(2, arguments);
  compare_kinds(3, arguments);
  for (const auto& [count, dimension] : {std::pair<Index, Index>{1 << 17, 16}, {1000, 1000}}) {
    compare("uniform", bench::uniform_points(count, dimension), arguments);
    compare("clustered", bench::clustered_points(count, dimension), arguments);
    compare("on a point", bench::points_with_optimum_on_one(count, dimension), arguments);
  }
  compare_groups(100'000, 50);
  const MatrixXd uniform = bench::uniform_points(million, 2).array() - 55,
                 clustered = bench::clustered_points(million, 2).array() - 55;
  compare_variants("Uniform over a continent", 0.3 * uniform);
  compare_variants("Clustered over a continent", 0.3 * clustered);
  compare_variants("Clustered over the world", clustered * Eigen::Vector2d(1.3, 3).asDiagonal());
}

// Each penalty rule on each problem, over first penalties, steps γ and sizes. A run counts only if its
// natural residual reaches 1e-6. docs/penalties.md shows how to add a rule or a problem.
#include <benchmark/benchmark.h>

#include <cmath>
#include <string>
#include <vector>

#include "splitvi/maps/identity.hpp"
#include "splitvi/models/fermat_weber/splitting.hpp"
#include "splitvi/penalties/windowed_penalty.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/orthant.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"
#include "tools/fermat_weber/experiments/experiment.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace {

namespace vi = splitvi;
using vi::Index;

struct Setting {
  Index size;
  double beta0, gamma;
};

struct Outcome : vi::Summary {
  Index operator_calls = 0;
};

/// The paper's instances in the plane, from y = 0 and λ = 0, with one penalty a point.
class FermatWeber {
 public:
  static constexpr const char* name = "fermat_weber";
  static std::vector<Index> sizes() { return {75, 10'000, 1'000'000}; }

  explicit FermatWeber(Index size) : instance_(2, size, 1) {}

  double target_penalty() const { return instance_.target_penalty(); }

  /// A sweep takes the resolvent of f once.
  template <vi::PenaltyRule<double> Rule>
  Outcome solve(const Rule& rule, const Setting& setting, const vi::Options& options) const {
    vi::fermat_weber::Splitting splitting{instance_.points, instance_.weights};
    splitting.start_at_zero(setting.beta0);
    const auto result = vi::Madm{std::move(splitting), rule, {.gamma = setting.gamma}}.solve(options);
    return {result, result.iterations};
  }

 private:
  support::weber::Instance instance_;
};

/// x ≥ 0 with f(x) = Mx + arctan x + q, where M is mostly skew, and y in [−1, 1] with g(y) = y/10.
/// They are tied by Ax = y, with one penalty a row. The sub-VIs use operator values and projections alone.
class Asymmetric {
 public:
  static constexpr const char* name = "asymmetric";
  static std::vector<Index> sizes() { return {40, 200}; }

  explicit Asymmetric(Index size) {
    vi::detail::Random random(1);
    const auto normal_matrix = [&](Index rows) -> Eigen::MatrixXd {
      return random.normal_vector(rows * size).reshaped(rows, size) / std::sqrt(static_cast<double>(size));
    };
    const Eigen::MatrixXd turn = normal_matrix(size);
    M_ = turn - turn.transpose() + 0.1 * Eigen::MatrixXd::Identity(size, size);
    A_ = normal_matrix(size / 2);
    q_ = 5 * random.normal_vector(size);
  }

  /// The slope of f is about 1.
  static double target_penalty() { return 1; }

  template <vi::PenaltyRule<double> Rule>
  Outcome solve(const Rule& rule, const Setting& setting, const vi::Options& options) const {
    const auto f = [this](const Eigen::VectorXd& x, Eigen::VectorXd& value) {
      value.noalias() = M_ * x;
      value += x.array().atan().matrix() + q_;
    };
    const auto g = [](const Eigen::VectorXd& y, Eigen::VectorXd& value) { value = y / 10; };
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(A_.rows());
    const vi::Problem problem{vi::Block{f, vi::Orthant{}, A_},
                              vi::Block{g, vi::Box{-ones, ones}, vi::Identity{A_.rows(), -1}}, 0 * ones};
    vi::Madm solver{problem, rule, vi::ProjectionSubVi{}, vi::ProjectionSubVi{}, {.gamma = setting.gamma}};
    solver.set_penalty(vi::diagonal_penalty(setting.beta0 * ones));
    const auto result = solver.solve(options);
    return {result, result.operator_calls};
  }

 private:
  Eigen::MatrixXd M_, A_;
  Eigen::VectorXd q_;
};

/// Every β₀ and γ at the smallest size, and the larger sizes from β₀ = 1 with γ = 1.
std::vector<Setting> settings_for(const std::vector<Index>& sizes) {
  std::vector<Setting> settings;
  for (const double beta0 : {1e-6, 1e-4, 1e-2, 1.0, 1e2, 1e4, 1e6}) settings.push_back({sizes[0], beta0, 1});
  for (const double gamma : {0.5, 1.3, 1.6}) settings.push_back({sizes[0], 1, gamma});
  for (std::size_t i = 1; i < sizes.size(); ++i) settings.push_back({sizes[i], 1, 1});
  return settings;
}

template <class Problem, class MakeRule>
void run(benchmark::State& state, const MakeRule& make_rule, const Setting& setting) {
  const Problem problem(setting.size);
  const auto rule = make_rule(problem.target_penalty(), setting.beta0);
  vi::Options options = support::weber::paper_options();
  options.time_limit = std::chrono::seconds(20);
  options.threads = 1;
  Outcome outcome;
  for ([[maybe_unused]] auto _ : state) {
    outcome = problem.solve(rule, setting, options);
    if (outcome.status == vi::Status::solved) continue;
    const std::string verdict =
        vi::detail::join("not converged: ", outcome.status, " after ", outcome.iterations,
                         " iterations, residual ", outcome.residual);
    state.SkipWithError(verdict.c_str());
    break;
  }
  // Google Benchmark has "iterations" of its own: the repeats of a whole solve.
  state.counters["solver_iterations"] = static_cast<double>(outcome.iterations);
  state.counters["operator_calls"] = static_cast<double>(outcome.operator_calls);
  state.counters["residual"] = outcome.residual;
}

/// `make_rule(target, beta0)` returns the rule for a problem whose good penalties are near `target`.
template <class Problem, std::invocable<double, double> MakeRule>
void add_rule(const MakeRule& make_rule) {
  for (const Setting& setting : settings_for(Problem::sizes())) {
    const std::string name =
        vi::detail::join(Problem::name, '/', decltype(make_rule(1, 1))::name, "/size:", setting.size,
                         "/beta0:", setting.beta0, "/gamma:", setting.gamma);
    benchmark::RegisterBenchmark(name.c_str(), run<Problem, MakeRule>, make_rule, setting)
        ->Unit(benchmark::kMillisecond);
  }
}

template <class Problem>
void add_problem() {
  add_rule<Problem>([](double, double) { return vi::FixedPenalty{}; });
  add_rule<Problem>(&support::weber::monotone_toward);
  add_rule<Problem>([](double target, double) { return vi::KontogiorgisMeyerPenalty{target}; });
  add_rule<Problem>([](double, double) { return vi::SelfAdaptivePenalty{}; });
  add_rule<Problem>([](double, double) { return vi::WindowedPenalty{}; });
  add_rule<Problem>([](double, double) { return vi::CurvaturePenalty{}; });
}

}  // namespace

int main(int argc, char** argv) {
  add_problem<FermatWeber>();
  add_problem<Asymmetric>();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}

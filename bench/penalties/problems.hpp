// The problems on which the penalty rules are compared. docs/penalties.md shows how to add one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "splitvi/maps/identity.hpp"
#include "splitvi/models/fermat_weber/splitting.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/orthant.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"
#include "tools/fermat_weber/experiments/experiment.hpp"

namespace penalty_bench {

namespace vi = splitvi;
using vi::Index;

inline constexpr std::array first_penalties{1e-6, 1e-4, 1e-2, 1.0, 1e2, 1e4, 1e6};

struct Setting {
  double beta0 = 1, gamma = 1;
};

/// The paper's 10,000, or fewer where they would pass over more than `work` numbers. No count then depends on
/// a clock.
inline Index iteration_limit(Index numbers, Index work) {
  return std::clamp<Index>(work / numbers, 200, 10'000);
}

struct Outcome : vi::Summary {
  Index operator_calls = 0;
};

/// The paper's instances in the plane, from y = 0 and λ = 0, with one penalty a point.
class FermatWeber {
 public:
  static constexpr const char* name = "fermat_weber";
  static std::vector<Index> sizes() { return {75, 10'000, 1'000'000}; }

  explicit FermatWeber(Index size) : instance_(2, size, 1) {}

  /// The numbers that an iteration passes over.
  Index numbers() const { return instance_.points.size(); }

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

  /// The sub-VI on x takes tens of products with M.
  Index numbers() const { return 20 * M_.size(); }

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

/// Calls `visit(std::type_identity<Problem>)` for each.
void for_each_problem(const auto& visit) {
  visit(std::type_identity<FermatWeber>{});
  visit(std::type_identity<Asymmetric>{});
}

}  // namespace penalty_bench

#pragma once

#include <string>
#include <vector>

#include "splitvi/maps/identity.hpp"
#include "splitvi/operators/zero_operator.hpp"
#include "splitvi/solvers/solve.hpp"
#include "support/planted.hpp"

namespace bench {

struct Case {
  std::string name;
  planted::Recipe recipe;
  bool jacobian = false;
};

/// Twelve kinds of problem, each in three sizes. Most give nothing but an operator and a projection.
inline std::vector<Case> problem_suite(std::uint64_t seed = 0) {
  using planted::Shape;
  std::vector<Case> cases;
  // x has `x_share` of the variables, and there are `row_share` as many rows as variables.
  const auto add = [&](const std::string& kind, std::initializer_list<Index> sizes, double x_share,
                       double row_share, planted::Recipe recipe, bool jacobian = false) {
    for (const Index size : sizes) {
      recipe.x_size = std::lround(x_share * static_cast<double>(size));
      recipe.y_size = size - recipe.x_size;
      recipe.rows = std::lround(row_share * static_cast<double>(size));
      recipe.seed = 1000 * seed + cases.size();
      cases.push_back({kind + "/" + std::to_string(size), recipe, jacobian});
    }
  };
  add("asymmetric", {5, 100, 10'000}, 0.6, 0.25, {});
  add("arctan", {10, 300, 100'000}, 0.6, 0.25, {.bend = 5});
  add("cubic", {8, 60, 2000}, 0.6, 0.25, {.cubic = 1});
  add("degenerate", {12, 200, 5000}, 0.6, 0.25, {.bend = 1, .degenerate = true});
  add("dependent_rows", {15, 150, 3000}, 0.6, 0.3, {.bend = 1, .dependent_rows = true});
  add("one_block", {5, 80, 20'000}, 1, 0.2, {.floor = 0.01, .bend = 1});
  add("uncoupled", {10, 250, 50'000}, 1, 0, {.floor = 0.01, .cubic = 0.3});
  add("slack", {20, 120, 4000}, 0.6, 0.4, {.bend = 1, .slack = true});
  add("ball", {10, 100, 1000}, 0.6, 0.25, {.bend = 1, .shape = Shape::ball});
  add("simplex", {10, 100, 1000}, 0.6, 0.25, {.bend = 1, .shape = Shape::simplex});
  add("weakly_monotone", {30, 1000, 30'000}, 0.6, 0.25, {.floor = 1e-3, .bend = 0.01}, true);
  add("jacobian", {50, 2000, 100'000}, 0.6, 0.25, {.floor = 0.01, .bend = 2, .cubic = 0.3}, true);
  return cases;
}

inline vi::Result<double> solve(const Case& kind, const planted::Instance& problem,
                                const vi::Options& options) {
  if (kind.jacobian) return vi::solve(problem.with_jacobians(), options);
  if (kind.recipe.shape != planted::Shape::box) return vi::solve(problem.on_any_sets(), options);
  if (!kind.recipe.slack) return vi::solve(problem.on_boxes(), options);
  const vi::Block slack{vi::ZeroOperator{}, vi::Box{problem.y.lower, problem.y.upper},
                        vi::Identity{problem.b.size(), problem.y.A.coeff(0, 0)}};
  return vi::solve(vi::Problem{problem.x.on_box(), slack, problem.b}, options);
}

}  // namespace bench

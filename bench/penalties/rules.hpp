// The penalty rules that are compared. docs/penalties.md shows how to add one.
#pragma once

#include <concepts>
#include <functional>
#include <string>
#include <vector>

#include "problems.hpp"
#include "splitvi/penalties/windowed_penalty.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace penalty_bench {

/// A rule, compiled for one kind of problem.
template <class Problem>
struct Contender {
  std::string name;
  std::function<Outcome(const Problem&, const Setting&, const vi::Options&)> solve;
};

/// `make_rule(target, beta0)` returns the rule for a problem whose good penalties are near `target`.
template <class Problem, std::invocable<double, double> MakeRule>
Contender<Problem> contender(MakeRule make_rule) {
  return {std::string(decltype(make_rule(1, 1))::name),
          [make_rule](const Problem& problem, const Setting& setting, const vi::Options& options) {
            return problem.solve(make_rule(problem.target_penalty(), setting.beta0), setting, options);
          }};
}

template <class Problem>
std::vector<Contender<Problem>> contenders() {
  return {
      contender<Problem>([](double, double) { return vi::FixedPenalty{}; }),
      contender<Problem>(&support::weber::monotone_toward),
      contender<Problem>([](double target, double) { return vi::KontogiorgisMeyerPenalty{target}; }),
      contender<Problem>([](double, double) { return vi::SelfAdaptivePenalty{}; }),
      contender<Problem>([](double, double) { return vi::WindowedPenalty{}; }),
      contender<Problem>([](double, double) { return vi::CurvaturePenalty{}; }),
  };
}

}  // namespace penalty_bench

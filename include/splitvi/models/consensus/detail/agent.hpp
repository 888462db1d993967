#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "splitvi/accuracy/stationarity.hpp"
#include "splitvi/maps/identity.hpp"
#include "splitvi/solvers/detail/direction.hpp"

namespace splitvi::detail::consensus {

/// An agent's part of the natural residual, and its backward error.
template <Real Scalar>
struct Imbalance {
  Scalar absolute = 0, relative = 0;
};

/// What an agent's equations are judged against, beside its own point and slopes.
template <Real Scalar>
struct Surroundings {
  const Vector<Scalar>& y;
  /// The force that f balances, and the size of its terms.
  const Vector<Scalar>&pull, &pull_terms;
  /// A length and a slope for the unknowns that have none of their own.
  Scalar length, slope;
  /// Whether the slopes must be measured at this very point.
  bool afresh;
};

/// An operator, a set and a sub-VI policy with their types erased, so that every block may have its own.
template <Real Scalar>
class Agent {
 public:
  virtual ~Agent() = default;

  /// Starts a run.
  virtual void begin() = 0;
  virtual void project(Vector<Scalar>& x) = 0;
  virtual void leave_singularity(Vector<Scalar>& x) = 0;
  virtual Scalar typical_slope(const Vector<Scalar>& x, Scalar length) = 0;

  /// Solves the sub-VI with f(x) + βx − target, to an `accuracy` relative to the terms of its equations.
  virtual bool solve(Scalar beta, const Vector<Scalar>& target, Scalar accuracy, const Goal& goal,
                     Vector<Scalar>& x) = 0;

  /// Measures x − P[x − (f(x) − pull)]. NaN where something is not finite.
  virtual Imbalance<Scalar> imbalance(const Vector<Scalar>& x, const Surroundings<Scalar>& around) = 0;

  /// The errors, terms and lengths of the latest `imbalance`.
  virtual const Stationarity<Scalar>& equations() const = 0;

  /// Prepares `resistance`.
  virtual void linearise(const Vector<Scalar>& x) = 0;

  /// The change of force when x moves: Jv within the set's face, and a spring across it.
  virtual const Vector<Scalar>& resistance(const Vector<Scalar>& x, const Vector<Scalar>& move) = 0;

  virtual Index calls() const = 0;
};

template <Real Scalar, Operator<Scalar> F, Set<Scalar> X, class Policy>
class AgentOf final : public Agent<Scalar> {
 public:
  AgentOf(F f, X set, Policy policy, Index size)
      : oracle_({fitting("the operator", std::move(f), size), fitting("the set", std::move(set), size),
                 Identity(size)}),
        direction_(oracle_, std::move(policy)),
        equations_(size) {
    H_.fit("the penalty", size);
    direction_.update(oracle_, H_);
  }

  void begin() override { oracle_.begin(); }
  void project(Vector<Scalar>& x) override { oracle_.project(x); }
  void leave_singularity(Vector<Scalar>& x) override { oracle_.leave_singularity(x); }

  Scalar typical_slope(const Vector<Scalar>& x, Scalar length) override {
    return detail::typical_slope(oracle_, x, length);
  }

  bool solve(Scalar beta, const Vector<Scalar>& target, Scalar accuracy, const Goal& goal,
             Vector<Scalar>& x) override {
    if (beta != H_.values()(0)) {
      H_.set(0, beta);
      direction_.update(oracle_, H_);
    }
    const Scalar terms = equations_.units.cwiseProduct(equations_.terms).mean();
    return direction_.solve(oracle_, equations_, H_, target, accuracy * terms, goal, x);
  }

  Imbalance<Scalar> imbalance(const Vector<Scalar>& x, const Surroundings<Scalar>& around) override {
    equations_.pull = around.pull;
    equations_.pull_terms = around.pull_terms.cwiseAbs();
    if (!equations_.load(oracle_, x)) return {not_a_number<Scalar>, not_a_number<Scalar>};
    equations_.slopes.follow(oracle_, x, around.afresh);
    set_units(x, around);
    return {equations_.residual(oracle_, x), equations_.backward_error(oracle_, x)};
  }

  const Stationarity<Scalar>& equations() const override { return equations_; }

  void linearise(const Vector<Scalar>& x) override { equations_.linearise(oracle_, x); }

  const Vector<Scalar>& resistance(const Vector<Scalar>& x, const Vector<Scalar>& move) override {
    return equations_.resistance(oracle_, x, move);
  }

  Index calls() const override { return oracle_.calls(); }

 private:
  using OwnOracle = BlockOracle<Block<F, X, Identity>, Scalar>;

  template <std::move_constructible Part>
  static Part fitting(std::string_view name, Part part, Index size) {
    require_size(name, size_of(part).value_or(size), size);
    return part;
  }

  void set_units(const Vector<Scalar>& x, const Surroundings<Scalar>& around) {
    const Vector<Scalar>& slopes = equations_.slopes.values();
    const Scalar size = max_norm(slopes.cwiseSqrt().cwiseProduct(x.cwiseAbs().cwiseMax(around.y.cwiseAbs())));
    const bool vanishes = std::max(max_norm(x), max_norm(around.y)) < around.length / 1000;
    for (Index j = 0; j < x.size(); ++j) {
      const Scalar unit = 1 / std::sqrt(slopes(j) > 0 ? slopes(j) : around.slope);
      equations_.units(j) = unit;
      equations_.slopes.set_length(j, x(j), slopes(j) > 0 && !vanishes ? unit * size : around.length);
    }
  }

  OwnOracle oracle_;
  Direction<OwnOracle, Policy> direction_;
  Stationarity<Scalar> equations_;
  Penalty<Scalar> H_{1};
};

}  // namespace splitvi::detail::consensus

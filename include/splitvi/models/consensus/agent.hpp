#pragma once

#include <utility>

#include "splitvi/core/pace.hpp"
#include "splitvi/core/stationarity.hpp"
#include "splitvi/maps/identity.hpp"
#include "splitvi/solvers/direction.hpp"

namespace splitvi::detail::consensus {

/// The sizes of an agent's point and forces, in the ∞-norm.
template <Real Scalar>
struct Sizes {
  Scalar length = 0, force = 0;
  /// The force at half the length, which does not vanish at a root.
  Scalar probed_force = 0;
};

/// An agent's part of the natural residual.
template <Real Scalar>
struct Imbalance {
  Scalar absolute = 0, relative = 0;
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

  /// Solves the sub-VI with f(x) + βx − target, as accurately as `pace` asks for a unit of `force`.
  virtual bool solve(Scalar beta, const Vector<Scalar>& target, const Pace<Scalar>& pace, Scalar force,
                     const Goal& goal, Vector<Scalar>& x) = 0;

  virtual Sizes<Scalar> sizes(const Vector<Scalar>& x) = 0;

  /// x − P[x − (f(x) − pull)], as it is and in `units`. NaN where something is not finite.
  virtual Imbalance<Scalar> imbalance(const Vector<Scalar>& x, const Vector<Scalar>& pull,
                                      Scale<Scalar> units) = 0;

  virtual Index calls() const = 0;
};

template <Real Scalar, Operator<Scalar> F, Set<Scalar> X, class Policy>
class AgentOf final : public Agent<Scalar> {
 public:
  AgentOf(F f, X set, Policy policy, Index size)
      : side_({std::move(f), std::move(set), Identity(size)}),
        direction_(side_, std::move(policy)),
        stationarity_(size) {
    require_size("the operator", size_of(side_.f()).value_or(size), size);
    require_size("the set", size_of(side_.set()).value_or(size), size);
    H_.fit("the penalty", size);
    direction_.update(side_, H_, 0);
  }

  void begin() override { side_.begin(); }
  void project(Vector<Scalar>& x) override { side_.project(x); }
  void leave_singularity(Vector<Scalar>& x) override { side_.leave_singularity(x); }

  Scalar typical_slope(const Vector<Scalar>& x, Scalar length) override {
    return detail::typical_slope(side_, x, length);
  }

  bool solve(Scalar beta, const Vector<Scalar>& target, const Pace<Scalar>& pace, Scalar force,
             const Goal& goal, Vector<Scalar>& x) override {
    if (beta != H_.values()(0)) {
      H_.set(0, beta);
      direction_.update(side_, H_, 0);
    }
    const auto accuracy = [&](const Vector<Scalar>& v) { return pace.inner_accuracy(force, v); };
    return direction_.solve(side_, H_, target, accuracy, goal, x);
  }

  Sizes<Scalar> sizes(const Vector<Scalar>& x) override {
    if (!stationarity_.load(side_, x, x)) return {not_a_number<Scalar>};
    stationarity_.probe(side_, x, Scalar(0.25));
    return {stationarity_.length(), stationarity_.force_at_point(), stationarity_.force()};
  }

  Imbalance<Scalar> imbalance(const Vector<Scalar>& x, const Vector<Scalar>& pull,
                              Scale<Scalar> units) override {
    if (!stationarity_.load(side_, x, pull)) return {not_a_number<Scalar>, not_a_number<Scalar>};
    return {stationarity_.residual(side_, x, {1, 1}), stationarity_.residual(side_, x, units)};
  }

  Index calls() const override { return side_.calls(); }

 private:
  using OwnSide = Side<Block<F, X, Identity>, Scalar>;

  OwnSide side_;
  Direction<OwnSide, Policy> direction_;
  Stationarity<Scalar> stationarity_;
  Penalty<Scalar> H_{1};
};

}  // namespace splitvi::detail::consensus

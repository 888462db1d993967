// One block's share of an iteration of proximal decomposition.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <utility>

#include "splitvi/accuracy/stationarity.hpp"
#include "splitvi/maps/identity.hpp"
#include "splitvi/subvi/sub_vi.hpp"

namespace splitvi {

/// In place of a sub-VI policy of `ProximalDecomposition`: x̃ = P[x − (f(x) − Aᵀp)/r] and ξ = (f(x) − f(x̃))/r,
/// where r rises until the method's conditions hold along x − x̃. It needs neither ‖A‖ nor a Lipschitz
/// constant.
struct OneProjection {
  static constexpr std::string_view name = "one projection";

  template <AnySubVi Sub>
  static void solve(const Sub& /*sub_vi*/, Vector<typename Sub::Scalar>& /*x*/) {
    static_assert(sizeof(Sub) == 0, "splitvi: OneProjection is a policy of ProximalDecomposition alone");
  }
};

namespace detail {

/// What both predictions of an iteration share.
template <Real Scalar>
struct Prediction {
  const Penalty<Scalar>& H;
  /// p = λ − Hc.
  const Vector<Scalar>& price;
  const Goal& goal;
  /// A bound on the equilibrated error of a sub-VI, in place of the relative test.
  std::optional<Scalar> bound;
};

template <AnyOracle S, class Policy>
class Predictor {
 public:
  using Scalar = typename S::Scalar;
  static constexpr bool projects_once = std::same_as<Policy, OneProjection>;

  Predictor(const S& oracle, Policy policy, Scalar tau, Scalar nu)
      : xi(Vector<Scalar>::Zero(oracle.size())),
        identity_(oracle.size()),
        metric_(identity_),
        solver_(std::move(policy), oracle.size()),
        tau_(tau),
        nu_(nu),
        target_(xi),
        force_(xi),
        move_(xi),
        work_(xi),
        rows_(oracle.map().rows()),
        weighted_(oracle.map().rows()) {}

  /// Takes the given R, or else the least multiple of I that H allows, and no less than a share of `slope`.
  void choose_metric(const S& oracle, const Penalty<Scalar>& H, std::string_view name,
                     const std::optional<Penalty<Scalar>>& given, Scalar slope) {
    R_ = given.value_or(Penalty<Scalar>(1));
    R_.fit(name, oracle.size());
    const bool scalar = R_.blocks() == 1 && R_.is_diagonal();
    if (projects_once && !scalar) reject(name, " must be a number under OneProjection");
    const Scalar least = projects_once ? 0 : (2 + tau_) / (1 - tau_ / 2) * coupling_norm(oracle, H);
    if (!given) {
      const Scalar r = projects_once ? slope : std::max(Scalar(1.05) * least, slope / 100);
      R_.set(0, r > 0 ? r : 1);
    } else if (least > 1 + 100 * epsilon<Scalar>) {
      reject(name, " is too small for H and tau: it must be at least ", least, " times as large");
    }
    metric_.update(identity_, R_);
  }

  const Penalty<Scalar>& R() const { return R_; }
  std::string_view name() const { return solver_.name(); }

  /// Sets x̃ and ξ from the centre x.
  bool predict(S& oracle, Stationarity<Scalar>& equations, const Prediction<Scalar>& shared,
               const Vector<Scalar>& x, Vector<Scalar>& predicted) {
    xi.setZero();
    if (oracle.size() == 0) return true;
    multiply_transpose(oracle.map(), shared.price, target_);
    if constexpr (projects_once) {
      return project_once(oracle, shared.H, x, predicted);
    } else {
      R_.apply(x, work_);
      target_ += work_;
      const ErrorTest test{this, &oracle, &shared.H, &x, &equations.units, shared.bound};
      return solver_.solve(Sub(oracle, equations.slopes, identity_, R_, metric_, target_, test, shared.goal),
                           predicted);
    }
  }

  /// uᵀRv.
  Scalar product(const Dense auto& u, const Vector<Scalar>& v) {
    R_.apply(v, work_);
    return u.dot(work_);
  }

  /// The projection in the norm of R: one call unless R is full, or uneven on a set that is not separable.
  void project(S& oracle, Vector<Scalar>& x) {
    const bool even =
        metric_.is_diagonal() && (Separable<typename S::SetType> || metric_.least() == metric_.norm());
    target_ = x;
    oracle.project(x);
    // Projected gradient steps on ‖x − target‖²_R.
    for (int round = 0; !even && round < 10'000; ++round) {
      move_ = x - target_;
      R_.apply(move_, work_);
      move_ = x;
      x -= work_ / (Scalar(1.2) * metric_.norm());
      oracle.project(x);
      if (!(max_norm(x - move_) > 4 * epsilon<Scalar> * max_norm(x))) break;
    }
  }

  Vector<Scalar> xi;

 private:
  /// An error e in the sub-VI is ξ = −R⁻¹e. The test keeps the ξ that it accepts.
  struct ErrorTest {
    Predictor* predictor;
    const S* oracle;
    const Penalty<Scalar>* H;
    const Vector<Scalar>* center;
    const Vector<Scalar>* units;
    std::optional<Scalar> bound;

    bool operator()(const Vector<Scalar>& predicted, const Vector<Scalar>& error) const {
      if (bound) return max_norm(units->cwiseProduct(error)) <= *bound;
      Vector<Scalar>& kept = predictor->xi;
      predictor->R_.apply_inverse(error, kept);
      kept = -kept;
      const bool accepted =
          -kept.dot(error) <= predictor->nu_ * predictor->margin(*oracle, *H, *center, predicted);
      if (!accepted) kept.setZero();
      return accepted;
    }
  };
  using Sub = SubVi<S, Identity, ErrorTest>;

  /// ‖x − x̃‖² in the norm of R − (2 + τ)AᵀHA. It leaves x − x̃ in `move_`.
  Scalar margin(const S& oracle, const Penalty<Scalar>& H, const Vector<Scalar>& x,
                const Vector<Scalar>& predicted) {
    move_ = x - predicted;
    return product(move_, move_) - (2 + tau_) * coupling_square(oracle, H, move_);
  }

  /// ‖Av‖²_H.
  Scalar coupling_square(const S& oracle, const Penalty<Scalar>& H, const Vector<Scalar>& v) {
    multiply(oracle.map(), v, rows_);
    H.apply(rows_, weighted_);
    return rows_.dot(weighted_);
  }

  /// The largest ‖Av‖²_H/‖v‖²_R, from below.
  Scalar coupling_norm(const S& oracle, const Penalty<Scalar>& H) {
    const auto apply = [&](const Vector<Scalar>& v, Vector<Scalar>& out) {
      coupling_square(oracle, H, v);
      multiply_transpose(oracle.map(), weighted_, work_);
      R_.apply_inverse(work_, out);
    };
    move_ = power_start<Scalar>(oracle.size());
    if (largest_eigenvalue(apply, move_, target_, 200) == 0) return 0;
    return coupling_square(oracle, H, move_) / product(move_, move_);
  }

  bool project_once(S& oracle, const Penalty<Scalar>& H, const Vector<Scalar>& x, Vector<Scalar>& predicted) {
    static_assert(S::callable, "splitvi: OneProjection needs an operator with a call f(x)");
    force_ = *oracle.force(x);
    if (slack_steps_ >= 3 + lowerings_ && lowerings_ < 100) {
      R_.set(0, R_.values()(0) / 2);
      ++lowerings_;
      slack_steps_ = 0;
    }
    for (int round = 0; round < 100; ++round) {
      const Scalar r = R_.values()(0);
      predicted = x - (force_ - target_) / r;
      oracle.project(predicted);
      xi = (force_ - *oracle.force(predicted)) / r;
      const Scalar room = margin(oracle, H, x, predicted), whole = r * move_.squaredNorm();
      const Scalar needed = std::max(r * xi.squaredNorm() / nu_, tau_ / 2 * whole);
      if (needed <= room || max_norm(move_) <= 4 * epsilon<Scalar> * max_norm(x)) {
        slack_steps_ = needed + (whole - room) < whole / 4 ? slack_steps_ + 1 : 0;
        return true;
      }
      if (!detail::all_finite(force_)) break;
      R_.set(0, r * (needed < 4 * whole ? Scalar(1.3) : 2));
      slack_steps_ = 0;
    }
    return false;
  }

  Identity identity_;
  Penalty<Scalar> R_{1};
  Metric<Scalar> metric_;
  SubViSolver<Policy, Sub> solver_;
  Scalar tau_, nu_;
  /// r may also fall, a bounded number of times, after steps that had much room to spare.
  Index slack_steps_ = 0, lowerings_ = 0;
  Vector<Scalar> target_, force_, move_, work_, rows_, weighted_;
};

}  // namespace detail
}  // namespace splitvi

// Shares a budget of power among noisy channels, with an operator, a set, a sub-VI policy and a penalty rule
// that the library has never seen.
#include <cmath>
#include <iostream>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

/// The gradient of −Σ log(noise_i + x_i).
struct MarginalRate {
  void operator()(const Eigen::VectorXd& power, Eigen::VectorXd& value) const {
    value = -(noise + power).cwiseInverse();
  }

  Eigen::VectorXd noise;
};

/// 0 ≤ x_i ≤ cap.
struct Capped {
  void project(Eigen::VectorXd& power) const { power = power.cwiseMax(0).cwiseMin(cap); }

  double cap;
};

/// x ← P[x − tF(x)]. The slope of F is at most 1/noise² from f, and β·n from the one row of ones.
struct ProjectedGradient {
  static constexpr std::string_view name = "projected gradient";

  void penalty_changed(const vi::AnySubVi auto& sub_vi) {
    const double beta = sub_vi.penalty().values()(0), least_noise = sub_vi.f().noise.minCoeff();
    step = 1 / (1 / (least_noise * least_noise) + beta * static_cast<double>(sub_vi.size()));
  }

  bool solve(const vi::AnySubVi auto& sub_vi, Eigen::VectorXd& x) const {
    Eigen::VectorXd value(x.size());
    sub_vi.evaluate(x, value);
    for (int round = 0; round < 10'000; ++round) {
      const Eigen::VectorXd z = x - step * value;
      x = z;
      sub_vi.project(x);
      sub_vi.evaluate(x, value);
      if (sub_vi.accepts(x, value + (z - x) / step)) return true;
    }
    return false;
  }

  double step = 0;
};

/// Halves β down to a floor. `Madm` holds it to the allowance that convergence needs.
struct Halving {
  static constexpr std::string_view name = "halving";

  static double propose(const vi::BlockState<double>& block) { return std::max(block.penalty / 2, 0.1); }
};

int main() {
  const Eigen::Vector4d noise(1, 2, 2.5, 6);
  const double cap = 2, budget = 4.5;
  const vi::Problem problem{vi::Block{MarginalRate{noise}, Capped{cap}, Eigen::RowVector4d::Ones()},
                            Eigen::VectorXd::Constant(1, budget)};
  vi::Madm solver{problem, Halving{}, ProjectedGradient{}};
  const auto result = solver.solve();

  // Water-filling: every channel is filled to one level, within its cap. The level 3.5 spends the budget.
  const Eigen::Vector4d expected = (3.5 - noise.array()).max(0).min(cap);
  std::cout << result.status << " by " << result.method << "\npower " << result.x.transpose() << "\nlevel "
            << -1 / result.lambda(0) << '\n';
  return result.status == vi::Status::solved && (result.x - expected).norm() < 1e-6 ? 0 : 1;
}

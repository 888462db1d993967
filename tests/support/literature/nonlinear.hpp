// Operators that are steep, flat, offset or singular on the boundary.
#pragma once

#include "support/literature/equilibria.hpp"

namespace literature {

/// Kanzow (1994): the gradient of exp‖x − t‖², with t = (−1, 0, 1, 2, 3) + shift.
inline Case kanzow(double shift) {
  const VectorXd t = VectorXd::LinSpaced(5, -1, 3).array() + shift;
  const Function f = [t](const VectorXd& x) -> VectorXd {
    return 2 * (x - t) * std::exp((x - t).squaredNorm());
  };
  Case problem{shift > 0 ? "Kanzow, shifted" : "Kanzow", on_orthant(f, 5), t.cwiseMax(0)};
  problem.far_away = 8 / (3 + shift);
  return problem;
}

/// f_j = g(x_j − t_j), where g is increasing and g(0) = 0.
inline Case separable(std::string name, double (*g)(double), const VectorXd& t, double far_away) {
  Case problem{std::move(name),
               anywhere([=](const VectorXd& x) -> VectorXd { return (x - t).unaryExpr(g); }, t.size()), t};
  problem.far_away = far_away;
  return problem;
}

inline Case hyperbolic_sine(Random& random, Index n) {
  return separable("sinh", [](double t) { return std::sinh(t); }, random.uniform_vector(n, 20, 50), 2);
}

inline Case exponential(Random& random, Index n) {
  return separable(
      "exponential", [](double t) { return std::exp(t) - 1; }, random.uniform_vector(n, 0.5, 1), 30);
}

inline Case cube(Random& random, Index n) {
  return separable("cube", [](double t) { return t * t * t; }, random.uniform_vector(n, 1, 3), 30);
}

inline Case arctangent(Random& random, Index n) {
  return separable("arctangent", [](double t) { return std::atan(t); }, random.uniform_vector(n, 3, 30), 30);
}

/// x ≥ 0 with Σx = 1: as a row, or as the set.
inline Case on_simplex(const std::string& name, const Function& f, const VectorXd& answer, bool by_row) {
  const Index n = answer.size();
  if (by_row) return {name + ", row", on_orthant(f, n).with_rows(MatrixXd::Ones(1, n)), answer, vec({1})};
  return {name + ", simplex", on_set(f, [](VectorXd& x) { vi::Simplex{}.project(x); }, n), answer};
}

/// The x on the simplex with x_j = share(price)_j, for shares that rise with the price.
inline VectorXd clear_market(const std::function<VectorXd(double)>& share, double low, double high) {
  return share(bisect([&](double price) { return share(price).sum() - 1; }, low, high));
}

/// Costs that differ by a hundred-millionth of their size.
inline Case common_offset(Random& random, Index n, bool by_row) {
  const VectorXd c = random.uniform_vector(n, 0, 1), s = random.uniform_vector(n, 1, 5);
  const Function f = [=](const VectorXd& x) -> VectorXd { return s.array() * x.array() + c.array() + 1e8; };
  return on_simplex(
      "common offset", f,
      clear_market([&](double price) -> VectorXd { return (price - c.array()).max(0) / s.array(); }, 0, 9),
      by_row);
}

/// Maximises Σ a_j log x_j.
inline Case log_utilities(Random& random, Index n, bool by_row) {
  const VectorXd a = random.uniform_vector(n, -3, 3).array().exp();
  return on_simplex(
      "log utilities", [a](const VectorXd& x) -> VectorXd { return -a.cwiseQuotient(x); }, a / a.sum(),
      by_row);
}

/// Costs c + x^0.3, whose slope is infinite where nothing is made.
inline Case fractional_power(Random& random, Index n) {
  const VectorXd c = random.uniform_vector(n, 0, 1);
  const Function f = [c](const VectorXd& x) -> VectorXd { return c.array() + x.array().pow(0.3); };
  const auto share = [&](double price) -> VectorXd { return (price - c.array()).max(0).pow(1 / 0.3); };
  return on_simplex("fractional power", f, clear_market(share, 0, 9), true);
}

inline Case water_filling(Random& random, Index n) {
  const VectorXd noise = random.uniform_vector(n, -5, 0).array().exp();
  const Function f = [noise](const VectorXd& x) -> VectorXd { return -(x + noise).cwiseInverse(); };
  return on_simplex(
      "water filling", f,
      clear_market([&](double level) -> VectorXd { return (level - noise.array()).max(0); }, 0, 9), true);
}

inline Function entropy(const VectorXd& costs, double weight) {
  return [=](const VectorXd& x) -> VectorXd { return costs.array() + weight * x.array().log(); };
}

inline Case softmax(Random& random, Index n) {
  const VectorXd c = random.uniform_vector(n, 0, 6), weights = (-c).array().exp();
  return on_simplex("softmax", entropy(c, 1), weights / weights.sum(), false);
}

/// Jaynes' die, whose mean is three quarters of its largest face. Its probabilities are exponential in the
/// face.
inline Case maximum_entropy(Index faces) {
  const auto top = static_cast<double>(faces);
  const VectorXd face = VectorXd::LinSpaced(faces, 1, top);
  const auto tilted = [&](double tilt) -> VectorXd {
    return (tilt * face).array().exp() / (tilt * face).array().exp().sum();
  };
  MatrixXd moments(2, faces);
  moments << constant(faces, 1).transpose(), face.transpose();
  return {"maximum entropy", on_box(entropy(VectorXd::Zero(faces), 1), 0, 1, faces).with_rows(moments),
          tilted(bisect([&](double tilt) { return tilted(tilt).dot(face) - 0.75 * top; }, 0, 50 / top)),
          vec({1, 0.75 * top})};
}

inline Case entropic_transport(Random& random, Index n, double weight) {
  const VectorXd costs = random.uniform_vector(n * n, 0, 1), even = constant(n, 1 / static_cast<double>(n));
  const MatrixXd plan = sinkhorn((-costs / weight).array().exp().matrix().reshaped(n, n), even, even);
  return {weight < 0.1 ? "entropic transport, sharp" : "entropic transport",
          on_orthant(entropy(costs, weight), n * n).with_rows(margins(n, n)), plan.reshaped(),
          joined(even, even)};
}

/// Fermi and Dirac's occupations, with a pole at either end of [0, 1].
inline Case occupations(Random& random, Index n) {
  const VectorXd c = random.uniform_vector(n, -8, 8);
  const Function f = [c](const VectorXd& x) -> VectorXd {
    return c.array() + (x.array() / (1 - x.array())).log();
  };
  return {"occupations", on_box(f, 0, 1, n), (1 + c.array().exp()).inverse()};
}

}  // namespace literature

// Regression, sparse recovery and denoising.
#pragma once

#include "splitvi/sets/semidefinite_cone.hpp"
#include "support/literature/case.hpp"
#include "support/literature/references.hpp"

namespace literature {

/// An intercept, an age, an income, a rate and a calendar year, as they come.
inline MatrixXd raw_features(Random& random, Index count) {
  MatrixXd X(count, 5);
  X << constant(count, 1), random.uniform_vector(count, 18, 80), random.uniform_vector(count, 2e4, 1.5e5),
      random.uniform_vector(count, 0, 0.05), random.uniform_vector(count, 1990, 2020);
  return X;
}

inline Case linear_model(std::string name, const MatrixXd& X, const VectorXd& y, double (*mean)(double),
                         double (*slope)(double)) {
  const Function f = [=](const VectorXd& beta) -> VectorXd {
    return X.transpose() * ((X * beta).unaryExpr(mean) - y);
  };
  return {std::move(name), anywhere(f, X.cols()), reweighted_least_squares(X, y, mean, slope)};
}

inline Case least_squares(std::string name, const MatrixXd& X, const VectorXd& y) {
  return linear_model(std::move(name), X, y, [](double t) { return t; }, [](double /*mean*/) { return 1.0; });
}

inline VectorXd raw_effects() { return vec({-21, 0.02, 1e-5, -20, 0.01}); }

inline Case linear_regression(Random& random, Index count) {
  const MatrixXd X = raw_features(random, count);
  return least_squares("linear regression", X, X * raw_effects() + random.normal_vector(count));
}

inline Case logistic_regression(Random& random, Index count) {
  const auto logistic = [](double t) { return 1 / (1 + std::exp(-t)); };
  const MatrixXd X = raw_features(random, count);
  VectorXd y = X * raw_effects();
  for (double& label : y) label = random.uniform() < logistic(label) ? 1 : 0;
  return linear_model("logistic regression", X, y, logistic, [](double p) { return p * (1 - p); });
}

inline Case poisson_regression(Random& random, Index count) {
  const MatrixXd X = raw_features(random, count);
  VectorXd y = X * raw_effects();
  for (double& events : y) events = std::floor(2 * random.uniform() * std::exp(events) + 0.5);
  Case problem = linear_model(
      "Poisson regression", X, y, [](double t) { return std::exp(t); }, [](double mean) { return mean; });
  problem.far_away = 1;
  return problem;
}

/// Features of the sizes 1/spread, 1 and spread, which (1, 1, 1) fits exactly.
inline Case uneven_features(Random& random, double spread) {
  const MatrixXd X =
      random.uniform_vector(300, 0, 1).reshaped(100, 3) * vec({1 / spread, 1, spread}).asDiagonal();
  const MatrixXd M = X.transpose().lazyProduct(X);
  return {"uneven features", anywhere(affine(M, -M * constant(3, 1)), 3), constant(3, 1)};
}

/// The normal equations of a polynomial fit on [0, 1], whose matrix is Hilbert's.
inline Case hilbert(Index n) {
  const MatrixXd M =
      MatrixXd::NullaryExpr(n, n, [](Index i, Index j) { return 1 / static_cast<double>(i + j + 1); });
  const VectorXd answer = VectorXd::NullaryExpr(n, [](Index j) { return j % 2 == 0 ? 1 : -2; });
  return {"Hilbert", anywhere(affine(M, -M * answer), n), answer};
}

/// Least squares with a feature that is the sum of two others. Only the fitted values are unique.
inline Case collinear_features(Random& random, Index n) {
  MatrixXd X = random_matrix(random, 4 * n, n + 1);
  X.col(n) = X.col(0) + X.col(1);
  const VectorXd y = random.normal_vector(4 * n), reduced = least_squares("", X.leftCols(n), y).answer;
  const Function f = [=](const VectorXd& beta) -> VectorXd { return X.transpose() * (X * beta - y); };
  Case problem{"collinear features", anywhere(f, n + 1), joined(reduced, vec({0}))};
  problem.invariant = [X](const VectorXd& beta) -> VectorXd { return X * beta; };
  return problem;
}

inline VectorXd signed_parts(const VectorXd& x) { return joined(x.cwiseMax(0), (-x).cwiseMax(0)); }

inline VectorXd sparse_signal(Random& random, Index n) {
  VectorXd signal = VectorXd::Zero(n);
  for (Index j = 0; j < n; j += 20) signal(j) = std::copysign(random.uniform(0.5, 2), random.normal());
  return signal;
}

/// The lasso in the positive and negative parts of x.
inline Case lasso(Random& random, Index n) {
  const MatrixXd C = random_matrix(random, n / 2, n);
  const VectorXd d = C * sparse_signal(random, n) + 0.1 * random.normal_vector(n / 2);
  const double weight = 0.05 * (C.transpose() * d).cwiseAbs().maxCoeff();
  const Function f = [=](const VectorXd& parts) -> VectorXd {
    const VectorXd gradient = C.transpose() * (C * (parts.head(n) - parts.tail(n)) - d);
    return joined(gradient, -gradient).array() + weight;
  };
  return {"lasso", on_orthant(f, 2 * n), signed_parts(coordinate_descent(C, d, weight))};
}

/// With so many Gaussian rows, the least 1-norm recovers the signal but for a negligible chance.
inline Case basis_pursuit(Random& random, Index n) {
  const MatrixXd C = random_matrix(random, 3 * n / 4, n);
  const VectorXd signal = sparse_signal(random, n);
  MatrixXd both(C.rows(), 2 * n);
  both << C, -C;
  const Function ones = [](const VectorXd& parts) { return constant(parts.size(), 1); };
  return {"basis pursuit", on_orthant(ones, 2 * n).with_rows(both), signed_parts(signal), C * signal};
}

inline MatrixXd differences(Index n) {
  MatrixXd D = MatrixXd::Zero(n - 1, n);
  for (Index i = 0; i + 1 < n; ++i) D.row(i).segment(i, 2) << -1, 1;
  return D;
}

/// A unit step on an offset, denoised with the weight 2. Each half moves 4/n toward the other.
inline Case total_variation(Index n, double offset) {
  const VectorXd step = joined(constant(n / 2, 0), constant(n / 2, 1));
  MatrixXd parts(n - 1, 2 * (n - 1));
  parts << -MatrixXd::Identity(n - 1, n - 1), MatrixXd::Identity(n - 1, n - 1);
  const Function weights = [](const VectorXd& jumps) { return constant(jumps.size(), 2); };
  const double shift = 4 / static_cast<double>(n);
  Case problem{
      offset > 0 ? "total variation, offset" : "total variation",
      anywhere(affine(MatrixXd::Identity(n, n), -step - constant(n, offset)), n).with_rows(differences(n)),
      offset + shift + (1 - 2 * shift) * step.array(), VectorXd::Zero(n - 1),
      on_orthant(weights, 2 * (n - 1)).with_rows(parts)};
  problem.invariant = [offset](const VectorXd& x) -> VectorXd { return x.array() - offset; };
  return problem;
}

inline Case isotonic_regression(Random& random, Index n) {
  const VectorXd values = VectorXd::LinSpaced(n, 0, 3) + random.normal_vector(n);
  return {"isotonic regression",
          anywhere(affine(MatrixXd::Identity(n, n), -values), n).with_rows(-differences(n)),
          isotonic_fit(values), VectorXd::Zero(n - 1), slacks(n - 1)};
}

/// Higham's example (2002). By symmetry the answer has a beside the diagonal and, being singular, 2a² − 1 in
/// the corners, where a minimises 2(a − 1)² + (2a² − 1)².
inline Case nearest_correlation() {
  const double a = bisect([](double t) { return 4 * t * t * t - t - 1; }, 0, 1), corner = 2 * a * a - 1;
  MatrixXd diagonal = MatrixXd::Zero(3, 9);
  for (Index i = 0; i < 3; ++i) diagonal(i, 4 * i) = 1;
  const Function f = affine(MatrixXd::Identity(9, 9), -vec({1, 1, 0, 1, 1, 1, 0, 1, 1}));
  const Projection semidefinite = [cone = vi::SemidefiniteCone<double>{3}](VectorXd& x) mutable {
    cone.project(x);
  };
  return {"nearest correlation", on_set(f, semidefinite, 9).with_rows(diagonal),
          vec({1, a, corner, a, 1, a, corner, a, 1}), constant(3, 1)};
}

/// Least squares within the unit ball, from the secular equation.
inline Case trust_region(Random& random, Index n) {
  const VectorXd slopes = random.uniform_vector(n, -4, 4).array().exp(),
                 q = random.normal_vector(n) + 2 * slopes;
  const auto point = [&](double price) -> VectorXd { return -q.array() / (slopes.array() + price); };
  const Projection ball = [](VectorXd& x) { x /= std::max(x.norm(), 1.0); };
  return {"trust region", on_set(affine(slopes.asDiagonal(), q), ball, n),
          point(bisect([&](double price) { return 1 - point(price).norm(); }, 0, 1e6))};
}

}  // namespace literature

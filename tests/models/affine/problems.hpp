// Problems with known answers, and checks that share no code with the solver.
#pragma once

#include <Eigen/SparseCore>
#include <array>
#include <limits>

#include "splitvi/models/affine.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace affine = splitvi::affine;
using SparseXd = Eigen::SparseMatrix<double>;
using vi::Status;

inline constexpr double inf = std::numeric_limits<double>::infinity();

inline MatrixXd mat(std::initializer_list<std::initializer_list<double>> rows) { return MatrixXd(rows); }

struct Data {
  MatrixXd M;
  VectorXd q;
  MatrixXd A;
  VectorXd l, u;
  VectorXd x{};  ///< A solution, where one was planted.

  affine::Solver<> solver(const affine::Settings& settings = {}) const { return {M, q, A, l, u, settings}; }

  affine::Result<double> solve(const vi::Options& options = {}, const affine::Settings& settings = {}) const {
    return solver(settings).solve(options);
  }

  void add_row(const VectorXd& row, double low, double high) {
    const Index i = A.rows();
    A.conservativeResize(i + 1, row.size());
    for (VectorXd* bounds : {&l, &u}) bounds->conservativeResize(i + 1);
    A.row(i) = row;
    l(i) = low;
    u(i) = high;
  }

  /// h(λ), which is −∞ if λ pushes against an infinite bound.
  double support(const VectorXd& lambda) const {
    double sum = 0;
    for (Index i = 0; i < lambda.size(); ++i)
      sum += lambda(i) == 0 ? 0 : lambda(i) * (lambda(i) > 0 ? l(i) : u(i));
    return sum;
  }

  /// Feasibility, stationarity and the gap, normwise. It suits data of sizes near 1.
  double error(const VectorXd& point, const VectorXd& lambda) const {
    const auto size = [](const VectorXd& v) { return distance(v, 0 * v); };
    const VectorXd Ax = A * point, Mx = M * point, force = A.transpose() * lambda;
    const double quadratic = point.dot(Mx), linear = point.dot(q), h = support(lambda);
    if (!std::isfinite(quadratic + h)) return inf;
    return std::max({distance(Ax, Ax.cwiseMax(l).cwiseMin(u)) / (1 + size(Ax)),
                     distance(Mx + q, force) / (1 + std::max({size(Mx), size(q), size(force)})),
                     std::abs(quadratic + linear - h) /
                         (1 + std::max({std::abs(quadratic), std::abs(linear), std::abs(h)}))});
  }

  void check_solved(const affine::Result<double>& result, double tolerance = 1e-6) const {
    REQUIRE(result.status == Status::solved);
    CHECK(error(result.x, result.lambda) <= tolerance);
  }
};

enum class Kind { strongly_monotone, quadratic, skew, linear };

/// A solution is planted among equalities and lower, upper, two-sided, idle and free rows. Every third row
/// bounds one variable.
inline Data planted(Random& random, Kind kind, Index n, Index m) {
  const MatrixXd root = random_matrix(random, n, n / 2), square = random_matrix(random, n, n);
  Data data{MatrixXd::Zero(n, n),        {},
            random_matrix(random, m, n), VectorXd::Constant(m, -inf),
            VectorXd::Constant(m, inf),  random.normal_vector(n)};
  if (kind == Kind::strongly_monotone || kind == Kind::quadratic) data.M += root * root.transpose();
  if (kind == Kind::strongly_monotone || kind == Kind::skew) data.M += square - square.transpose();
  if (kind == Kind::strongly_monotone) data.M.diagonal().array() += 1;
  VectorXd lambda = VectorXd::Zero(m);
  for (Index i = 0; i < m; ++i) {
    if (i % 3 == 0) data.A.row(i) = random.uniform(-2, 2) * VectorXd::Unit(n, random.below(n));
    const double value = data.A.row(i).dot(data.x), size = random.uniform(0.1, 1);
    const Index role = random.below(8);
    if (role <= 1) data.l(i) = value;
    if (role == 0 || role == 2 || role == 3) data.u(i) = value;
    if (role >= 3 && role <= 5) data.l(i) = value - size;
    if (role == 5 || role == 6) data.u(i) = value + size;
    if (role <= 3) lambda(i) = role <= 1 ? size : -size;
  }
  data.q = data.A.transpose() * lambda - data.M * data.x;
  return data;
}

inline constexpr std::array every_kind{Kind::strongly_monotone, Kind::quadratic, Kind::skew, Kind::linear};

/// The same problem with each variable, each row and the operator in other units.
inline Data rescaled(Random& random, const Data& data, double decades) {
  const auto factors = [&](Index size) -> VectorXd {
    return random.uniform_vector(size, -decades, decades).unaryExpr([](double e) { return std::pow(10, e); });
  };
  const VectorXd D = factors(data.M.cols()), E = factors(data.A.rows()), cD = factors(1)(0) * D;
  return {cD.asDiagonal() * data.M * D.asDiagonal(),
          cD.cwiseProduct(data.q),
          E.asDiagonal() * data.A * D.asDiagonal(),
          E.cwiseProduct(data.l),
          E.cwiseProduct(data.u),
          data.x.cwiseQuotient(D)};
}

/// Diffusion with a drift on a square grid. Its symmetric part is the Laplacian.
inline SparseXd grid_operator(int side, double drift) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < side * side; ++i) {
    entries.emplace_back(i, i, 4);
    for (const int j : {(i + 1) % side == 0 ? side * side : i + 1, i + side}) {
      if (j >= side * side) continue;
      entries.emplace_back(i, j, -1 + drift);
      entries.emplace_back(j, i, -1 - drift);
    }
  }
  SparseXd M(Index{side} * side, Index{side} * side);
  M.setFromTriplets(entries.begin(), entries.end());
  return M;
}

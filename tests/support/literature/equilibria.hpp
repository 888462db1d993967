// Complementarity problems, markets and games.
#pragma once

#include "splitvi/sets/simplex.hpp"
#include "support/literature/case.hpp"
#include "support/literature/references.hpp"

namespace literature {

inline Case complementarity(std::string name, const MatrixXd& M, const VectorXd& q) {
  return {std::move(name), on_orthant(affine(M, q), q.size()), pivot_complementarity(M, q)};
}

/// Harker and Pang (1990): M = AᵀA + a skew matrix + a small diagonal.
inline Case harker_pang(Random& random, Index n) {
  const MatrixXd A = random.uniform_vector(n * n, -5, 5).reshaped(n, n),
                 B = random.uniform_vector(n * n, -2.5, 2.5).reshaped(n, n);
  MatrixXd M = A.transpose().lazyProduct(A) + B - B.transpose();
  M.diagonal() += random.uniform_vector(n, 0, 0.3);
  VectorXd q = random.uniform_vector(n, -500, 500);
  q(0) = -500;
  return complementarity("Harker-Pang", M, q);
}

/// Murty's triangular M, or Fathi's MMᵀ, on which pivoting takes 2ⁿ steps. The answer is a unit vector.
inline Case murty(Index n, bool symmetric) {
  MatrixXd M = MatrixXd::Identity(n, n);
  for (Index i = 0; i < n; ++i) M.row(i).head(i).setConstant(2);
  if (symmetric) M = M.lazyProduct(M.transpose()).eval();
  return {symmetric ? "Fathi" : "Murty", on_orthant(affine(M, constant(n, -1)), n), VectorXd::Unit(n, 0)};
}

/// A loaded string above a bump, as its height over the bump.
inline Case obstacle(Index n) {
  const double h = 1 / static_cast<double>(n + 1);
  MatrixXd M = 2 / (h * h) * MatrixXd::Identity(n, n);
  for (Index i = 1; i < n; ++i) M(i, i - 1) = M(i - 1, i) = -1 / (h * h);
  const VectorXd bump = 0.2 - 8 * (VectorXd::LinSpaced(n, h, 1 - h).array() - 0.4).square();
  return complementarity("obstacle", M, M * bump + constant(n, 1));
}

/// Murphy, Sherali and Soyster (1982). The price (5000/Q)^(1/1.1) is infinite where nothing is made.
inline Case cournot() {
  const auto margin = [](Index firm, double output, double total) {
    const double price = std::pow(5000 / total, 1 / 1.1), i = static_cast<double>(firm);
    return 10 - 2 * i + std::pow(output / 5, 1 / (1.2 - 0.1 * i)) - price + output * price / (1.1 * total);
  };
  const auto replies = [&](double total) -> VectorXd {
    return VectorXd::NullaryExpr(
        5, [&](Index i) { return bisect([&](double q) { return margin(i, q, total); }, 0, 1e3); });
  };
  const Function f = [=](const VectorXd& q) -> VectorXd {
    return VectorXd::NullaryExpr(5, [&](Index i) { return margin(i, q(i), q.sum()); });
  };
  return {"five-firm Cournot", on_orthant(f, 5),
          replies(bisect([&](double total) { return total - replies(total).sum(); }, 1, 1e3))};
}

/// Krawczyk and Uryasev (2000). Only the first station's limit binds.
inline Case river_basin() {
  const MatrixXd M = MatrixXd::Constant(3, 3, 0.01) + MatrixXd(vec({0.03, 0.11, 0.03}).asDiagonal());
  const MatrixXd loads{{3.25, 1.25, 4.125}, {2.2915, 1.5625, 2.8125}};
  const VectorXd q = vec({-2.9, -2.88, -2.85}), load = loads.row(0);
  const VectorXd unlimited = eliminate(M, -q), response = eliminate(M, load);
  return {"river basin", on_orthant(affine(M, q), 3).with_rows(loads),
          unlimited - (load.dot(unlimited) - 100) / load.dot(response) * response, constant(2, 100),
          slacks(2)};
}

/// A zero-sum game. Player 1 pays pᵀGq, and the second half of each player's strategies is dominated at the
/// equilibrium, which is unique.
inline Case matrix_game(Random& random, Index n, bool by_rows) {
  const Index used = (n + 1) / 2;
  VectorXd p = VectorXd::Zero(n), q = p, row_loss = random.uniform_vector(n, 0.1, 1),
           column_loss = random.uniform_vector(n, 0.1, 1);
  p.head(used) = random.uniform_vector(used, 0.2, 1);
  q.head(used) = random.uniform_vector(used, 0.2, 1);
  p /= p.sum();
  q /= q.sum();
  row_loss.head(used).setZero();
  column_loss.head(used).setZero();
  MatrixXd G = random_matrix(random, n, n);
  G.colwise() += (row_loss - G * q).eval();
  G.rowwise() -= (column_loss + G.transpose() * p).transpose().eval();
  MatrixXd M = MatrixXd::Zero(2 * n, 2 * n), sums = MatrixXd::Zero(2, 2 * n);
  M.topRightCorner(n, n) = G.array() + 1;
  M.bottomLeftCorner(n, n) = -M.topRightCorner(n, n).transpose();
  sums.row(0).head(n).setOnes();
  sums.row(1).tail(n).setOnes();
  const Function f = affine(M, VectorXd::Zero(2 * n));
  if (by_rows)
    return {"matrix game, rows", on_orthant(f, 2 * n).with_rows(sums), joined(p, q), constant(2, 1)};
  const Projection simplices = [n](VectorXd& x) {
    for (auto half : {x.head(n), x.tail(n)}) vi::Simplex{}.project(half);
  };
  return {"matrix game, simplices", on_set(f, simplices, 2 * n), joined(p, q)};
}

/// Wardrop's equilibrium on parallel roads with the costs t(1 + 0.15(v/c)⁴).
inline Case parallel_roads(Random& random, Index n) {
  const VectorXd t = random.uniform_vector(n, 5, 20), c = random.uniform_vector(n, 500, 4000);
  const auto flows = [&](double cost) -> VectorXd {
    return c.array() * ((cost / t.array() - 1).max(0) / 0.15).pow(0.25);
  };
  const Function f = [=](const VectorXd& v) -> VectorXd {
    return t.array() * (1 + 0.15 * (v.array() / c.array()).pow(4));
  };
  return {"parallel roads", on_orthant(f, n).with_rows(MatrixXd::Ones(1, n)),
          flows(bisect([&](double cost) { return flows(cost).sum() - c.sum(); }, 0, 1e3)), vec({c.sum()})};
}

/// The sums of the rows and then of the columns of a table.
inline MatrixXd margins(Index rows, Index columns) {
  MatrixXd sums = MatrixXd::Zero(rows + columns, rows * columns);
  for (Index k = 0; k < rows * columns; ++k) sums(k % rows, k) = sums(rows + k / rows, k) = 1;
  return sums;
}

/// Dantzig's two canneries and three markets. Many plans have the least cost, 153.675.
inline Case canneries() {
  const VectorXd costs = 0.09 * vec({2.5, 2.5, 1.7, 1.8, 1.8, 1.4});
  const MatrixXd sums = margins(2, 3);
  Unknowns spare = slacks(2).with_rows(MatrixXd::Identity(5, 2));
  Case problem{"Dantzig's canneries", on_orthant(affine(MatrixXd::Zero(6, 6), costs), 6).with_rows(sums),
               vec({50, 275, 300, 0, 0, 275}), vec({350, 600, 325, 300, 275}), std::move(spare)};
  problem.invariant = [=](const VectorXd& x) { return joined(vec({costs.dot(x)}), (sums * x).tail(3)); };
  return problem;
}

/// Klee and Minty's cube.
inline Case klee_minty(Index n) {
  MatrixXd A = MatrixXd::Identity(n, n);
  VectorXd costs(n), b(n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) A(i, j) = std::pow(2, i - j + 1);
    costs(i) = -std::pow(2, n - 1 - i);
    b(i) = std::pow(5, i + 1);
  }
  return {"Klee-Minty", on_orthant(affine(MatrixXd::Zero(n, n), costs), n).with_rows(A),
          b(n - 1) * VectorXd::Unit(n, n - 1), b, slacks(n)};
}

}  // namespace literature

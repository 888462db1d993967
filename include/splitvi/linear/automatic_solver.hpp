#pragma once

#include <string_view>
#include <variant>

#include "splitvi/linear/krylov_solver.hpp"
#include "splitvi/linear/simplicial_solver.hpp"
#include "splitvi/linear/supernodal_solver.hpp"

namespace splitvi {

/// Chooses from the counted size of the factor: single columns where it is symmetric and thin, dense panels
/// where it is thick or not symmetric, and a Krylov method where it would be too large.
template <Real Scalar>
class AutomaticSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  void analyze(const Sparse& K, SystemShape shape) {
    const detail::Elimination elimination(K, shape.symmetric);
    const double sides = shape.symmetric ? 1 : 2, given = static_cast<double>(K.nonZeros());
    const double entries = sides * elimination.entries(), work = sides * elimination.multiplications();

    if (entries > std::max(5e7, 10 * given) || work > std::max(1.5e10, 1e4 * given)) {
      solver_.template emplace<KrylovSolver<Scalar>>().analyze(K, shape);
    } else if (shape.symmetric && work <= thin_column * entries) {
      solver_.template emplace<SimplicialSolver<Scalar>>().analyze(K, elimination, shape);
    } else {
      solver_.template emplace<SupernodalSolver<Scalar>>().analyze(K, elimination, shape);
    }
  }

  /// Follows `analyze`. Single columns are chosen only for work that is soon done.
  void set_deadline(detail::Deadline deadline) {
    if (auto* panels = std::get_if<SupernodalSolver<Scalar>>(&solver_)) panels->set_deadline(deadline);
    if (auto* krylov = std::get_if<KrylovSolver<Scalar>>(&solver_)) krylov->set_deadline(deadline);
  }

  bool factorize(const Sparse& K) {
    return std::visit([&](auto& solver) { return solver.factorize(K); }, solver_);
  }

  void solve(const Vector<Scalar>& b, Vector<Scalar>& x, Scalar accuracy) {
    std::visit([&](auto& solver) { solver.solve(b, x, accuracy); }, solver_);
  }

  /// False if the factorisation or a solve since has shown that a symmetric K is not positive definite.
  bool definite() const {
    return std::visit([](const auto& solver) { return solver.definite(); }, solver_);
  }

  double factor_work() const {
    return std::visit([](const auto& solver) { return solver.factor_work(); }, solver_);
  }

  double solve_work() const {
    return std::visit([](const auto& solver) { return solver.solve_work(); }, solver_);
  }

  std::string_view method() const {
    return std::visit([](const auto& solver) { return solver.method(); }, solver_);
  }

  bool iterative() const { return std::holds_alternative<KrylovSolver<Scalar>>(solver_); }

 private:
  /// Up to so many multiplications for each entry of the factor, panels cost more than they save.
  static constexpr double thin_column = 16;

  std::variant<SimplicialSolver<Scalar>, SupernodalSolver<Scalar>, KrylovSolver<Scalar>> solver_;
};

}  // namespace splitvi

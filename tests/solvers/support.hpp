#pragma once

#include <functional>
#include <memory>

#include "splitvi/generic.hpp"
#include "support/catch.hpp"
#include "support/planted.hpp"

using planted::Instance;
using planted::Projection;
using planted::Recipe;
using planted::Shape;
using planted::SparseMatrix;
using vi::Status;
using Point = vi::Point<double>;
using Result = vi::Result<double>;

/// Each problem type costs its own instances of the solvers, so most tests share this one.
using AnyField = std::function<void(const VectorXd&, VectorXd&)>;
using AnyBlock = vi::Block<AnyField, Projection, SparseMatrix>;
using AnyProblem = vi::Problem<double, AnyBlock, AnyBlock>;

inline AnyProblem erased(const Instance& problem) {
  return {{problem.x.f, problem.x.project, problem.x.A},
          {problem.y.f, problem.y.project, problem.y.A},
          problem.b};
}

inline double distance(const Point& a, const Point& b) {
  return std::max({distance(a.x, b.x), distance(a.y, b.y), distance(a.lambda, b.lambda)});
}

template <class State>
Point point_of(const State& state) {
  return {state.x(), state.y(), state.lambda()};
}

/// A solver behind one interface.
struct AnySolver {
  using Watch = std::function<vi::Signal(const vi::Progress&)>;

  template <class Solver>
  explicit AnySolver(Solver given) {
    const auto solver = std::make_shared<Solver>(std::move(given));
    watched = [=](const vi::Options& options, const Watch& watch) { return solver->solve(options, watch); };
    warm_start = [=](const Point& start) { solver->warm_start(start); };
    update_b = [=](const VectorXd& b) { solver->update_b(b); };
  }

  Result solve(const vi::Options& options = {}) const {
    return watched(options, [](const vi::Progress& /*progress*/) { return vi::Signal::proceed; });
  }

  std::function<Result(const vi::Options&, const Watch&)> watched;
  std::function<void(const Point&)> warm_start;
  std::function<void(const VectorXd&)> update_b;
};

/// Every method, and every policy that takes a bare operator.
inline std::vector<std::string> methods() {
  return {"solve",          "ADM",
          "MADM",           "MADM, accelerated",
          "Newton",         "projection",
          "descent",        "descent, accelerated",
          "proximal",       "proximal, accelerated",
          "one projection", "Chen-Teboulle"};
}

inline AnySolver make_solver(const std::string& method, const AnyProblem& problem) {
  const Index acceleration = method.ends_with("accelerated") ? 5 : 0;
  const vi::SelfAdaptivePenalty rule;
  if (method == "solve") return AnySolver(vi::Solver{problem});
  if (method == "ADM") return AnySolver(vi::Adm{problem});
  if (method.starts_with("MADM")) return AnySolver(vi::Madm{problem, rule, {.acceleration = acceleration}});
  if (method == "Newton") return AnySolver(vi::Madm{problem, rule, vi::NewtonSubVi{}, vi::NewtonSubVi{}});
  if (method == "projection")
    return AnySolver(vi::Madm{problem, rule, vi::ProjectionSubVi{}, vi::ProjectionSubVi{}});
  if (method.starts_with("descent"))
    return AnySolver(vi::CocoerciveDescent{problem, {.acceleration = acceleration}});
  if (method.starts_with("proximal"))
    return AnySolver(vi::ProximalDecomposition{problem, {.acceleration = acceleration}});
  if (method == "Chen-Teboulle") return AnySolver(vi::ChenTeboulle{problem});
  return AnySolver(vi::ProximalDecomposition{problem, vi::OneProjection{}, vi::OneProjection{}});
}

/// A random symmetric matrix with eigenvalues of at least `floor`.
inline MatrixXd random_definite(Random& random, Index size, double floor) {
  const MatrixXd half = random_matrix(random, size, size);
  return half.transpose().lazyProduct(half) / static_cast<double>(size) +
         floor * MatrixXd::Identity(size, size);
}

inline MatrixXd dense(const vi::Penalty<>& H) {
  const Index size = H.diagonal().size();
  MatrixXd matrix(size, size);
  VectorXd column(size);
  for (Index j = 0; j < size; ++j) {
    H.apply(VectorXd::Unit(size, j), column);
    matrix.col(j) = column;
  }
  return matrix;
}

inline VectorXd solve_dense(const MatrixXd& matrix, const VectorXd& right) {
  return Eigen::PartialPivLU<MatrixXd>(matrix).solve(right);
}

/// vᵀGv.
inline double square(const VectorXd& v, const MatrixXd& G) { return v.dot(G * v); }

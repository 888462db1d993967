// Random problems built around a known solution, for the tests and the benchmarks.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "splitvi/core/problem.hpp"
#include "splitvi/core/result.hpp"
#include "splitvi/sets/ball.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/second_order_cone.hpp"
#include "splitvi/sets/simplex.hpp"
#include "vectors.hpp"

namespace planted {

using SparseMatrix = Eigen::SparseMatrix<double>;
using Projection = std::function<void(VectorXd&)>;

enum class Shape { box, free, ball, simplex, cone };

struct Recipe {
  Index x_size = 6, y_size = 4, rows = 3;
  double floor = 0.1;           ///< The least eigenvalue of the symmetric part of M is at least this.
  double symmetric = 1;         ///< The weight of a positive semidefinite term of half rank in M.
  double skew = 1;              ///< The weight of the skew part of M.
  double bend = 0;              ///< The weight of arctan(x).
  double cubic = 0;             ///< The weight of x³.
  Shape shape = Shape::box;     ///< Of X. Y is a box, or free if X is.
  bool degenerate = false;      ///< Half of the active bounds carry no force.
  bool dependent_rows = false;  ///< The last third of the rows repeat the first.
  bool slack = false;           ///< g = 0 and B = −I, with one y a row.
  std::uint64_t seed = 1;
};

/// f(x) = scale·(Mx + bend·arctan(x) + cubic·x³ + q). Its copies share one count of calls.
struct Field {
  void operator()(const VectorXd& x, VectorXd& value) const {
    ++*calls;
    value = q;
    value.noalias() += M * x;
    if (bend != 0) value += bend * x.array().atan().matrix();
    if (cubic != 0) value += cubic * x.array().cube().matrix();
    value *= scale;
  }

  VectorXd at(const VectorXd& x) const {
    VectorXd value(x.size());
    (*this)(x, value);
    return value;
  }

  SparseMatrix M;
  VectorXd q;
  double bend = 0, cubic = 0, scale = 1;
  std::shared_ptr<long> calls = std::make_shared<long>(0);
};

struct DifferentiableField : Field {
  SparseMatrix jacobian(const VectorXd& x) const {
    ++*calls;
    SparseMatrix slopes = M;
    slopes.diagonal().array() += bend / (1 + x.array().square()) + 3 * cubic * x.array().square();
    return scale * slopes;
  }
};

struct Side {
  Field f;
  VectorXd lower, upper;
  Projection project;
  SparseMatrix A;

  /// x − P[x − (f(x) − Aᵀλ)].
  VectorXd residual(const VectorXd& x, const VectorXd& lambda) const {
    VectorXd moved = x - f.at(x) + A.transpose() * lambda;
    project(moved);
    return x - moved;
  }

  auto on_box() const { return vi::Block{f, vi::Box{lower, upper}, A}; }
  auto with_jacobian() const { return vi::Block{DifferentiableField{f}, vi::Box{lower, upper}, A}; }
  auto on_any_set() const { return vi::Block{f, project, A}; }
};

/// Full when small, and otherwise with a few entries a row near the diagonal. Rows have about unit length.
inline SparseMatrix random_sparse(Random& random, Index rows, Index cols) {
  const bool full = cols <= 300;
  const Index count = full ? cols : 4;
  std::vector<Eigen::Triplet<double>> entries;
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < count; ++k) {
      const Index j = full ? k : std::min(cols - 1, i * cols / rows + random.below(12));
      entries.emplace_back(i, j, random.normal() / std::sqrt(static_cast<double>(count)));
    }
  }
  SparseMatrix matrix(rows, cols);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

inline SparseMatrix identity(Index size) {
  SparseMatrix matrix(size, size);
  matrix.setIdentity();
  return matrix;
}

class Instance {
 public:
  explicit Instance(const Recipe& recipe) {
    Random random(recipe.seed);
    solution.lambda = random.normal_vector(recipe.rows);
    x = make_side(random, recipe, recipe.x_size, recipe.shape, solution.x);
    const Shape y_shape = recipe.shape == Shape::free ? Shape::free : Shape::box;
    y = make_side(random, recipe, recipe.slack ? recipe.rows : recipe.y_size, y_shape, solution.y);
    // So far each q is the normal of the set at the solution.
    if (recipe.slack) {
      y.A = -identity(recipe.rows);
      solution.lambda = y.f.q;
      y.f = {0 * identity(recipe.rows), VectorXd::Zero(recipe.rows)};
    } else {
      balance(y, solution.y);
    }
    balance(x, solution.x);
    b = x.A * solution.x + y.A * solution.y;
  }

  /// The same problem in other units, where λ is `forces`/`rows` times as large.
  Instance scaled(double forces, double rows) const {
    Instance other = *this;
    for (Side* side : {&other.x, &other.y}) {
      side->f.scale *= forces;
      side->A *= rows;
    }
    other.b *= rows;
    other.solution.lambda *= forces / rows;
    return other;
  }

  VectorXd coupling(const vi::Point<double>& w) const { return x.A * w.x + y.A * w.y - b; }

  /// ‖e(w)‖∞, from its definition.
  double residual(const vi::Point<double>& w) const {
    VectorXd e(w.x.size() + w.y.size() + b.size());
    e << x.residual(w.x, w.lambda), y.residual(w.y, w.lambda), coupling(w);
    return distance(e, VectorXd::Zero(e.size()));
  }

  bool has_g() const { return !y.f.q.isZero(0); }
  long calls() const { return *x.f.calls + *y.f.calls; }

  auto on_boxes() const { return vi::Problem{x.on_box(), y.on_box(), b}; }
  auto with_jacobians() const { return vi::Problem{x.with_jacobian(), y.with_jacobian(), b}; }
  auto on_any_sets() const { return vi::Problem{x.on_any_set(), y.on_any_set(), b}; }

  Side x, y;
  VectorXd b;
  vi::Point<double> solution;

 private:
  static Projection projection(Shape shape, const VectorXd& lower, const VectorXd& upper) {
    const auto onto = [](auto set) -> Projection { return [set](VectorXd& point) { set.project(point); }; };
    const auto size = static_cast<double>(lower.size());
    if (shape == Shape::ball) return onto(vi::Ball{VectorXd::Zero(lower.size()), 0.7 * std::sqrt(size)});
    if (shape == Shape::simplex) return onto(vi::Simplex{size / 3});
    if (shape == Shape::cone) return onto(vi::SecondOrderCone{});
    return onto(vi::Box{lower, upper});
  }

  static Side make_side(Random& random, const Recipe& recipe, Index size, Shape shape, VectorXd& point) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    Side side;
    side.lower.setConstant(size, -infinity);
    side.upper.setConstant(size, infinity);
    for (Index i = 0; i < size && shape == Shape::box; ++i) {
      if (i % 4 != 3) side.lower(i) = i % 2 == 0 ? 0 : -1;
      if (i % 3 == 0) side.upper(i) = 1;
    }
    side.project = projection(shape, side.lower, side.upper);
    VectorXd normal = point = random.normal_vector(size).array() + 0.3;
    side.project(point);
    normal -= point;
    for (Index i = 0; i < size && recipe.degenerate; i += 2) normal(i) = 0;

    const SparseMatrix half = random_sparse(random, (size + 1) / 2, size),
                       turn = random_sparse(random, size, size);
    const SparseMatrix turned = turn.transpose(), gram = half.transpose() * half;
    side.f = {recipe.symmetric * gram + recipe.skew * (turn - turned) + recipe.floor * identity(size), normal,
              recipe.bend, recipe.cubic};
    side.A = random_sparse(random, recipe.rows, size);
    if (recipe.dependent_rows) side.A = repeat_rows(recipe.rows) * side.A;
    return side;
  }

  static SparseMatrix repeat_rows(Index rows) {
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(static_cast<std::size_t>(rows));
    for (Index i = 0; i < rows; ++i) entries.emplace_back(i, i % (rows - rows / 3), 1.0);
    SparseMatrix picks(rows, rows);
    picks.setFromTriplets(entries.begin(), entries.end());
    return picks;
  }

  /// Sets q so that f(x*) − Aᵀλ* is minus the normal.
  void balance(Side& side, const VectorXd& point) const {
    const VectorXd normal = std::exchange(side.f.q, VectorXd::Zero(point.size()));
    side.f.q = side.A.transpose() * solution.lambda - normal - side.f.at(point);
  }
};

}  // namespace planted

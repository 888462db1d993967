// A problem with an independent answer, posed with an operator and a projection alone.
#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include "splitvi/core/problem.hpp"
#include "splitvi/core/result.hpp"
#include "support/vectors.hpp"

namespace literature {

using SparseMatrix = Eigen::SparseMatrix<double>;
using Field = std::function<void(const VectorXd&, VectorXd&)>;
using Projection = std::function<void(VectorXd&)>;
using Function = std::function<VectorXd(const VectorXd&)>;
using Block = vi::Block<Field, Projection, SparseMatrix>;
using Problem = vi::Problem<double, Block, Block>;

inline constexpr double unbounded = HUGE_VAL;

inline VectorXd constant(Index size, double value) { return VectorXd::Constant(size, value); }

inline VectorXd joined(const VectorXd& head, const VectorXd& tail) {
  VectorXd whole(head.size() + tail.size());
  whole << head, tail;
  return whole;
}

/// One block of unknowns, on a box unless it has a projection.
struct Unknowns {
  Function f = [](const VectorXd& x) -> VectorXd { return 0 * x; };
  VectorXd lower{}, upper{};
  Projection projection{};
  SparseMatrix map{};

  Index size() const { return lower.size(); }

  Unknowns with_rows(const MatrixXd& rows) && {
    map = rows.sparseView();
    return std::move(*this);
  }
};

inline Unknowns on_box(Function f, double lower, double upper, Index size) {
  return {std::move(f), constant(size, lower), constant(size, upper), {}, SparseMatrix(0, size)};
}

inline Unknowns on_orthant(Function f, Index size) { return on_box(std::move(f), 0, unbounded, size); }
inline Unknowns anywhere(Function f, Index size) { return on_box(std::move(f), -unbounded, unbounded, size); }

inline Unknowns on_set(Function f, Projection projection, Index size) {
  Unknowns unknowns = anywhere(std::move(f), size);
  unknowns.projection = std::move(projection);
  return unknowns;
}

inline Unknowns slacks(Index size) {
  return on_orthant(Unknowns{}.f, size).with_rows(MatrixXd::Identity(size, size));
}

inline Function affine(const MatrixXd& M, const VectorXd& q) {
  return [M = SparseMatrix(M.sparseView()), q](const VectorXd& x) -> VectorXd { return M * x + q; };
}

/// A unit for each unknown and each row: the user's x_j is x(j) times the x_j that is solved for.
struct Units {
  VectorXd x, y, rows;
};

struct Case {
  std::string name;
  Unknowns x;
  /// x at a solution, or at one of them.
  VectorXd answer;
  VectorXd b{};
  Unknowns y{};
  /// What all solutions have in common, where x is not unique.
  Function invariant = [](const VectorXd& point) { return point; };
  /// A far start lies this many times the answer's entries away. Beyond that, a steep operator overflows.
  double far_away = 30;

  double error(const VectorXd& point) const {
    const VectorXd right = invariant(answer);
    return distance(invariant(point), right) / right.cwiseAbs().maxCoeff();
  }

  /// Random units from 1/spread to spread. The unknowns of a set that is no box keep theirs.
  Units units(Random& random, double spread) const {
    const auto draw = [&](Index size, bool varies) -> VectorXd {
      return (random.uniform_vector(size, -1, 1) * (varies ? std::log(spread) : 0)).array().exp();
    };
    return {draw(x.size(), !x.projection), draw(y.size(), !y.projection), draw(b.size(), true)};
  }

  /// The answer with each entry off by up to `offset` times its size.
  VectorXd start(Random& random, double offset) const {
    const VectorXd sizes =
        answer.cwiseAbs().cwiseMax(answer.cwiseAbs().minCoeff() > 0 ? 0 : answer.cwiseAbs().mean());
    return answer + offset * sizes.cwiseProduct(random.uniform_vector(answer.size(), -1, 1));
  }

  Problem posed(const Units& units) const {
    return {block(x, units.x, units.rows), block(y, units.y, units.rows),
            VectorXd(units.rows.cwiseProduct(b))};
  }

 private:
  static Block block(const Unknowns& unknowns, const VectorXd& unit, const VectorXd& rows) {
    const Field f = [f = unknowns.f, unit](const VectorXd& point, VectorXd& value) {
      value = unit.cwiseProduct(f(unit.cwiseProduct(point)));
    };
    const VectorXd lower = unknowns.lower.cwiseQuotient(unit), upper = unknowns.upper.cwiseQuotient(unit);
    const Projection clamp = [lower, upper](VectorXd& point) {
      point = point.cwiseMax(lower).cwiseMin(upper);
    };
    SparseMatrix map = unknowns.map.rows() > 0 ? unknowns.map : SparseMatrix(rows.size(), unit.size());
    for (Index j = 0; j < map.cols(); ++j) {
      for (SparseMatrix::InnerIterator entry(map, j); entry; ++entry)
        entry.valueRef() *= rows(entry.row()) * unit(j);
    }
    return {f, unknowns.projection ? unknowns.projection : clamp, map};
  }
};

}  // namespace literature
